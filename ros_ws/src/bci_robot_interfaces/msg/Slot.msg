# Generated from bci_robot.stimulus.messages.Slot.
int64[] items

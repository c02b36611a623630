# Generated from bci_robot.messages.stimulus.Slot.
int64[] items

# Generated from bci_robot.messages.stimulus.Flash.
float64 onset_s
int64[] items
int64 round_id

# Generated from bci_robot.messages.stimulus.Frames.
int64[] steps
float64[] after_s
int64 round_id

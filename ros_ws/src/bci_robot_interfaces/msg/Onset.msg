# Generated from bci_robot.messages.stimulus.Onset.
int64 round_id
float64 time_s

# Generated from bci_robot.stimulus.messages.Onset.
int64 round_id
float64 time_s

# Generated from bci_robot.messages.decoding.Evidence.
float64[] probabilities
float64 idle
int64 round_id

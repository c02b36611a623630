# Generated from bci_robot.decoders.messages.Evidence.
float64[] probabilities
float64 idle
int64 round_id

# Generated from bci_robot.messages.setup.SittingPart.
string paradigm
string stimulus
string device
bool idle
float64 least_s
float64 most_s

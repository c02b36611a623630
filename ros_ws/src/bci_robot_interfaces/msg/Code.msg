# Generated from bci_robot.messages.stimulus.Code.
string target
float64 rate_hz
string bits

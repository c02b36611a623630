# Generated from bci_robot.messages.errands.TakeOverStatus.
string id
float64 left_s
string ended

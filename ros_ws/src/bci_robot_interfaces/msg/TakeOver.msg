# Generated from bci_robot.messages.errands.TakeOver.
string id
float64 left_s
bool granted

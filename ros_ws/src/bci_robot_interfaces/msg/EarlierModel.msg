# Generated from bci_robot.messages.setup.EarlierModel.
string id
string paradigm
string made
float64 accuracy
bool failed

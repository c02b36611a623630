# Generated from bci_robot.messages.setup.Readability.
bool readable
string cause

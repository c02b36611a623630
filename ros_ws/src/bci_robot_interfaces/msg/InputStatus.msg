# Generated from bci_robot.messages.setup.InputStatus.
bool ready
string problem
string cause

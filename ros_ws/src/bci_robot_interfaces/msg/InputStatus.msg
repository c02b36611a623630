# Generated from bci_robot.session.messages.InputStatus.
bool ready
string problem

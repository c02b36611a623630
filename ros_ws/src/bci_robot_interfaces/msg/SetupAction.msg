# Generated from bci_robot.session.messages.SetupAction.
string name
string value

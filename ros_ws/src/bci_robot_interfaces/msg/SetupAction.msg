# Generated from bci_robot.messages.setup.SetupAction.
string name
string value
string profile

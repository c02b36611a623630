# Generated from bci_robot.messages.setup.DeletedProfile.
string id
string name

# Generated from bci_robot.messages.skills.LoadWanted.
string object
string label

# Generated from bci_robot.messages.skills.CancelIgnored.
string name

# Generated from bci_robot.stimulus.messages.Option.
string target
string[] cells
bool back

# Generated from bci_robot.messages.stimulus.Option.
string target
string[] cells
bool back

# Generated from bci_robot.dialogue.messages.Cell.
string id
string label
string icon

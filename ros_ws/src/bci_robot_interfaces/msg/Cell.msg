# Generated from bci_robot.messages.dialogue.Cell.
string id
string label
string icon
string[] holds
bool is_answer

# Generated from bci_robot.messages.dialogue.Speech.
string text
bool urgent
string failure

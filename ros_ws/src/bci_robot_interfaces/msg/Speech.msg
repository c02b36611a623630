# Generated from bci_robot.dialogue.messages.Speech.
string text
bool urgent

# Generated from bci_robot.messages.dialogue.AlarmStatus.
string[] causes
string words
bool on_break

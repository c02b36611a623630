# Generated from bci_robot.messages.dialogue.DialogueStatus.
string state
string prompt
string words
string subject
string typed
float64 remaining_s
bool unanswered
float64 share
string failure

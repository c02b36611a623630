# Generated from bci_robot.messages.dialogue.Selection.
int64 offer_id
string cell
float64 probability
float64 time_s
bool supplied

# Generated from bci_robot.dialogue.messages.Selection.
int64 offer_id
string cell
float64 probability
float64 time_s

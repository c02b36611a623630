# Generated from bci_robot.messages.dialogue.Offer.
int64 id
string purpose
Cell[] cells
int64 columns
float64[] prior
float64 confirms

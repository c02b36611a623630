# Generated from bci_robot.messages.asking.SuppliedSelection.
int64 offer_id
string cell
float64 probability

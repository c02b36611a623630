# Generated from bci_robot.messages.study.ModelInUse.
string paradigm
string method
string[] channels
float64 rate_hz
int64 n_trials
float64 accuracy

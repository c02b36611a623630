# Generated from bci_robot.messages.setup.ProfileSummary.
string name
bool calibrated
bool rehearsed
int64 n_recordings

# Generated from bci_robot.messages.eeg.SignalStatus.
bool alive
ChannelQuality[] channels
int64 lost_samples
string problem
Notice notice

# Generated from bci_robot.eeg.messages.SignalStatus.
bool alive
ChannelQuality[] channels
int64 lost_samples
string problem

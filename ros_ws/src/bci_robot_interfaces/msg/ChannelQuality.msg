# Generated from bci_robot.eeg.messages.ChannelQuality.
string name
string state
float64 rms_uv

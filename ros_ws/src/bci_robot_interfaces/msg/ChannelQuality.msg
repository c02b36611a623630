# Generated from bci_robot.messages.eeg.ChannelQuality.
string name
string state
float64 rms_uv

# Generated from bci_robot.eeg.messages.StreamInfo.
string[] channels
float64 rate_hz

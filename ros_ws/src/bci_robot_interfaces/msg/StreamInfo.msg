# Generated from bci_robot.messages.eeg.StreamInfo.
string[] channels
float64 rate_hz

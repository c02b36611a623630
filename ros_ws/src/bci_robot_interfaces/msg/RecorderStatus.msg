# Generated from bci_robot.messages.eeg.RecorderStatus.
string path
string problem

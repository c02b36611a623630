# Generated from bci_robot.eeg.messages.RecorderStatus.
string path
string problem

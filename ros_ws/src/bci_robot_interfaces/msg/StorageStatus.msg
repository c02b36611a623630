# Generated from bci_robot.messages.eeg.StorageStatus.
float64 used_gb
float64 free_gb
float64 days_left
bool low

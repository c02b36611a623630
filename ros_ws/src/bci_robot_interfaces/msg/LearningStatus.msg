# Generated from bci_robot.messages.setup.LearningStatus.
bool proven
float64 progress

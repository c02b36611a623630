# Generated from bci_robot.messages.pictures.CameraAudience.
bool present

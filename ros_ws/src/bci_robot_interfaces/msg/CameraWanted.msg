# Generated from bci_robot.messages.pictures.CameraWanted.
bool wanted

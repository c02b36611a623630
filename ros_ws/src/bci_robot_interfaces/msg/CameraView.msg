# Generated from bci_robot.messages.pictures.CameraView.
string jpeg

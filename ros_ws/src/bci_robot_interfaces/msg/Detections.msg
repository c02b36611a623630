# Generated from bci_robot.messages.navigation.Detections.
Detection[] seen

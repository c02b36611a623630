# Generated from bci_robot.robot.navigation.Detections.
Detection[] seen

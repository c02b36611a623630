# Generated from bci_robot.robot.navigation.Detection.
string class_id
float64 score
float64 x_m
float64 y_m
string track_id

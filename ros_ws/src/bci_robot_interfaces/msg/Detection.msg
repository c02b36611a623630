# Generated from bci_robot.messages.navigation.Detection.
string class_id
float64 score
float64 x_m
float64 y_m
string track_id

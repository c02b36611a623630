# Generated from bci_robot.robot.messages.Whereabouts.
string id
float64 x_m
float64 y_m

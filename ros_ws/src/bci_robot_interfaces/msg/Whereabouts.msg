# Generated from bci_robot.messages.errands.Whereabouts.
string id
float64 x_m
float64 y_m

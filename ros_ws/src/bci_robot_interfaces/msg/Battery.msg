# Generated from bci_robot.messages.errands.Battery.
float64 share
bool charging

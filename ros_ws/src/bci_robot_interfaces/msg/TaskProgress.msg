# Generated from bci_robot.messages.errands.TaskProgress.
string id
string phase
string place
float64 remaining_m
float64 remaining_s
string step
float64 share

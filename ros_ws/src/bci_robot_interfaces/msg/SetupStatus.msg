# Generated from bci_robot.messages.setup.SetupStatus.
string step
string user
string[] actions
float64 progress
string note
string[] users

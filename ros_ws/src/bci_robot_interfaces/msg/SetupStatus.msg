# Generated from bci_robot.session.messages.SetupStatus.
string step
string user
string[] actions
float64 progress
string note
string[] users

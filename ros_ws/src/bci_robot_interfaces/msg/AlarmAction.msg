# Generated from bci_robot.messages.dialogue.AlarmAction.
string name
float64 minutes

# Generated from bci_robot.messages.dialogue.RemoteAlarmStatus.
string state
string problem

# Generated from bci_robot.messages.study.OperatorNote.
string text

# Generated from bci_robot.messages.study.StudyCue.
int64 step
int64 n_steps
string kind
string request
string words
string[] answers
string[] ends

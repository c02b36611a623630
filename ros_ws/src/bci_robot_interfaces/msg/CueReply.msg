# Generated from bci_robot.messages.study.CueReply.
int64 step
string answer

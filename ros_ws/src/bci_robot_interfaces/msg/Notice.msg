# Generated from bci_robot.messages.notices.Notice.
string key
string subject
string detail

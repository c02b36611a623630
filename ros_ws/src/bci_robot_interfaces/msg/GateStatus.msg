# Generated from bci_robot.messages.errands.GateStatus.
bool open
string reason
string task_id

# Generated from bci_robot.robot.messages.GateStatus.
bool open
string reason
string task_id

# Generated from bci_robot.messages.errands.Heartbeat.
string task_id
bool paused

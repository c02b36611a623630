# Generated from bci_robot.robot.messages.Heartbeat.
string task_id
bool paused

# Generated from bci_robot.messages.errands.Heartbeat.
string task_id
bool paused
float64 max_linear_m_s
bool unconfirmed

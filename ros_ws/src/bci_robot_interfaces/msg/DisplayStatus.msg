# Generated from bci_robot.stimulus.messages.DisplayStatus.
string device
bool ready
string problem
float64 refresh_hz
int64 dropped_frames

# Generated from bci_robot.messages.stimulus.DisplayStatus.
string device
bool ready
string problem
float64 refresh_hz
int64 dropped_frames
string cause

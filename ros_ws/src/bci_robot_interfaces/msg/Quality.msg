# Generated from bci_robot.messages.decoding.Quality.
bool usable
float64 accuracy
float64 seconds
int64 n_trials
string cause

# Generated from bci_robot.decoders.messages.Quality.
bool usable
float64 accuracy
float64 seconds
int64 n_trials
string cause

# Whether the person can be read.

std_msgs/Header header
bool streaming  # Samples are arriving.

# The person could select now, and so stop a robot. Ours holds still while this is false.
bool can_select

# Why they cannot: setup, eeg, display, model, or "signal." and a cause. Else it is empty.
string problem

uint64 lost_samples  # Since the board was opened.
Electrode[] electrodes

# Consecutive, unfiltered samples. A message never spans a gap.

std_msgs/Header header  # When the first sample was taken.
string[] channels
float64 rate_hz
uint64 lost_before  # How many samples are missing just before the first.

# Sample by sample: channel c of sample s is at s * len(channels) + c. It may hold NaN.
float64[] data_uv

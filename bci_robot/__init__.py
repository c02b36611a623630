"""Send a ROS 2 service robot on errands by EEG."""

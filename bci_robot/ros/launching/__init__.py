"""Finding ROS, building our interfaces, and starting and isolating nodes."""

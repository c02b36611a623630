"""The home, the robot's tasks and the velocity gate."""

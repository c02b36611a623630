"""The processes that join a ROS graph."""

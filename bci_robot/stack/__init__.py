"""Builds the parts of each role from the settings, for ROS and the in-process loop alike."""

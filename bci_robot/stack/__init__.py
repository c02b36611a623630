"""Builds the components of each node from the settings, for ROS and the in-process loop alike."""

"""Gazebo Classic as the body of the simulated robot."""

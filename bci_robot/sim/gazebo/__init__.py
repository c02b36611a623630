"""Gazebo as the body of the simulated robot: Harmonic, or else Classic."""

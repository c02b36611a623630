"""Gazebo Harmonic: a robot with wheels, a laser and a camera, among people and markers."""

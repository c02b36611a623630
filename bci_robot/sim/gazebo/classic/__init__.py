"""Gazebo Classic, the fallback: a body with a laser, whose detections come from geometry."""

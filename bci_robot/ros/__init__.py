"""Runs the stack's components as ROS 2 nodes. Nothing outside this package imports rclpy."""

"""Runs the stack's parts as ROS 2 nodes. Nothing outside this package imports rclpy."""

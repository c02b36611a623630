"""ROS 2 nodes, each a thin wrapper round parts. Nothing outside imports rclpy."""

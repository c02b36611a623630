"""Components that translate between our messages and ROS topics and actions."""

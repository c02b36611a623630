"""Selections that another ROS node makes, such as a lab's own decoder or an eye tracker."""

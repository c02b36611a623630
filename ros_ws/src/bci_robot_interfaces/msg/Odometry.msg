# Generated from bci_robot.messages.navigation.Odometry.
Pose pose
float64 linear_m_s
float64 angular_rad_s
float64 time_s

"""Stand-ins for the real world: people, the robot and its surroundings."""

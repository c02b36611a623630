"""A simulated or recorded person, and the screen that they watch."""

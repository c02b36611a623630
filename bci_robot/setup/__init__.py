"""The first day: the set-up wizard, live calibration and profiles."""

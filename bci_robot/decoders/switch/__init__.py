"""Scanning with one switch, which needs no EEG and no calibration."""

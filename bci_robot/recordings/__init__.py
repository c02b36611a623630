"""Recordings: in memory, in every file format, and as they are written."""

"""SSVEP: which of the flickering lights is looked at."""

"""Ant and particle swarms: channel selectors, and two experimental signal transforms."""

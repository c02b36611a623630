"""Cued experiments."""

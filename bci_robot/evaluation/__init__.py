"""Scoring and comparing decoders, and the reports on them."""

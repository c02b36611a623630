"""One module for each group of settings."""

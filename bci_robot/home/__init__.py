"""The home file, its maps and its wording."""

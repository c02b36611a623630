"""The mock robot: its base, navigator and camera."""

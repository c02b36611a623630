"""The LED board: its protocol, driver and part."""

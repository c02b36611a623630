"""P300: which of the flashing items is attended."""

"""The LED board's real firmware on a simulated chip."""

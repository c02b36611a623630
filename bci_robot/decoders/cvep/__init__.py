"""c-VEP: every item flickers at once, each with a code of its own."""

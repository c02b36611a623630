"""Menus and the state machine that turns selections into confirmed errands."""

"""What every paradigm provides. Each has a folder beside this one, named in config/paradigms.py."""

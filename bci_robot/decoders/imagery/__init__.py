"""Motor imagery: which movement is imagined."""

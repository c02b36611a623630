"""Settings, and how YAML, text and private files are read and written."""

"""The server of the browser page."""

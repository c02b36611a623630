"""The promised interface for other nodes: topics, the ask action, diagnostics and markers."""

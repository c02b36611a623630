"""EEG in: sources, clocks, filters, signal quality, recordings and files."""

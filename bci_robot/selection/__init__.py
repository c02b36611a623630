"""From a menu to a selection: rounds, live decoding and selection strategies."""

"""The names, symbols, units and words that files use, and what each means."""

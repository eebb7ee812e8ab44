"""Each file format as a `Grid` of cells."""

"""From a grid of cells to a header over one test a row."""

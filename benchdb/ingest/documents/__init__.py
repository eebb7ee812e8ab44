"""The tables of papers and theses, as grids of cells that ingest can read."""

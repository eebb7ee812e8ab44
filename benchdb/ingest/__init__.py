"""Import tests from files, DataFrames and papers, and export them again.

`pipeline.ingest` does a whole import. `reading.read_tests` does steps 1 to 4, with no database:

1. `formats` (or `documents`, for a paper) reads the source into a grid of cells.
2. `layout` finds the header and the rows that are tests.
3. `columns` decides which field each column holds.
4. `values` parses, converts and validates the cells.
5. `store` compares the tests with the database and writes what is new.

Steps 2 to 4 use `vocabulary`: see `vocabulary.header_matching` for what a header means, and
`vocabulary.unit_parsing` for units. `options` holds the user's choices. `result`, `report`,
`preview`, `problems` and `refusal` hold what is returned. `templates` and `export` write files.

`roles` says what a row can be. `worksheet` shows the result of steps 1 to 4 as one editable table.
"""

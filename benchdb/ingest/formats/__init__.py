"""Read each file format into a `Grid` of cells.

`detection` finds a file's format and calls its reader: `delimited` (after `encoding`), `records` or
`workbooks`. `document_tables` converts a table from a paper. `grid` holds the result, and `limits`
refuses files that are too large.
"""

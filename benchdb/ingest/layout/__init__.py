"""Find the table in a grid of cells: one header, and one test in each row below it.

The modules act in this order:

1. `transpose` turns a table whose specimens are in columns.
2. `header_detection` finds the header, and makes a `sheet.Sheet` with `headers.Header` objects.
3. `side_blocks` leaves out cells beside the table.
4. `row_types` and `summary_rows` note the rows that are not tests.
5. `split_cells` splits cells that hold several values.
6. `join_tables` joins several tables of a paper.

For a worksheet, `stated_roles` replaces steps 3 to 6.
"""

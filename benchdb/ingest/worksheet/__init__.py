"""The worksheet: any source as one table in benchdb's own columns, to edit and then import.

`building` makes the `table.Worksheet` from what the reader understood, and `workbook` writes it for
Excel. The usual reader takes it back, with `layout.stated_roles` and `values.marked_cells`.
"""

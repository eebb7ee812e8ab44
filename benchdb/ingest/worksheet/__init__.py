"""The worksheet: any source as one table in benchdb's own columns, to edit and then import.

`building` makes the `table.Worksheet` from what the reader understood, and `workbook` writes it for
Excel. `taking_back` reads it again without guessing. `marks` records what was derived or guessed.
"""

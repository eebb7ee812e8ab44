"""Store imported tests in the database, and undo imports.

`compare` finds what is new or changed, `row_flags` plans the flags, and `writing` writes the
revisions. `history` lists imports and undoes them.
"""

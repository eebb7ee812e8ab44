"""Decide which field each column of a file holds, and in which unit.

`matching` makes a `column.Column` for each header, matches it and applies the user's options. It
calls `result_columns` and `ambiguous` to find the matches that the user must confirm, from the
evidence in `neighbours`. `extra_columns` names the columns that are kept as text.
"""

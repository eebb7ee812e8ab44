"""Private helpers for table output, files, processes and the network.

A table is converted to plain values by `table_cells`, formatted by `table_text` (with
`table_terminal`, `latex_float` and `latex_escape`), and saved by `table_files`. `file_system`,
`shutdown` and `network` handle differences between operating systems and networks. `progress`
reports on long tasks.
"""

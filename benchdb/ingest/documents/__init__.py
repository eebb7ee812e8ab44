"""Extract tables from papers and theses, as grids of cells that can be imported.

`reading` is the entry point. It chooses a reader by the file's format: `pdf`, `word_tables`,
`html_tables`, `latex_tables` or `pasted`, which leaves a whole paper's text to `paper_text`.
Readers build their cells with `cells` and `superscripts`, recognise captions with `captions`,
separate stacked tables with `boundaries`, and join continued ones with `multi_page`. `doubts` checks
each finished table. The result types are in `table`, and the size limits in `limits`. `citation`
parses the paper's reference.
"""

"""Read plain text: a table pasted from a spreadsheet, web page or PDF viewer, or a whole paper.

HTML and LaTeX go to their own readers, and a paper's text to `paper_text`.
"""

import re

from benchdb.ingest.documents import html_tables, latex_tables, limits, paper_text
from benchdb.ingest.documents.boundaries import separate_tables
from benchdb.ingest.documents.captions import label_of
from benchdb.ingest.documents.cells import lay_out_cells
from benchdb.ingest.documents.decoding import decode_text
from benchdb.ingest.documents.table import Table
from benchdb.ingest.documents.text_rows import RULE, split_at_spaces, split_delimited, to_cells

_FOOTNOTE_NOTICE = (
    "Copying flattens raised footnote marks, so 28¹ arrives as 281: compare with the page."
)


def read(content: bytes) -> tuple[list[Table], list[str]]:
    """Return the tables in plain text, and notices for the user."""
    text = decode_text(content)
    if re.search(r"<table\b", text, re.IGNORECASE):
        return html_tables.read_html(content)
    if latex_tables.TABULAR.search(text):
        return latex_tables.read(content)
    limits.check_shape(text.count("\t"), 0)
    limits.check_count(max(map(text.count, "\n\r\f\v\x85\u2028")), limits.MAX_LINES, "lines")
    lines = [line for line in text.splitlines() if line.strip()]
    # A paper's equations have these signs too, but in few of its lines.
    if "\\\\" in text and sum("&" in line for line in lines) > len(lines) / 10:
        rows = re.sub(r"\\(begin|end)\{array\}", r"\\\1{tabular}", text)
        whole = rows if rows != text else f"\\begin{{tabular}}{{}}{text}\\end{{tabular}}"
        return latex_tables.read(whole.encode())
    tables, notices = paper_text.read(text) if paper_text.is_paper(lines) else ([], [])
    if not tables and not paper_text.is_mostly_prose(lines) and len(notices) < 2:
        tables, notices = _single_table(lines), []
    return tables, [*notices, *[_FOOTNOTE_NOTICE] * bool(tables)]


def _single_table(lines: list[str]) -> list[Table]:
    has_caption = lines and label_of(lines[0].strip())
    caption, lines = (" ".join(lines[0].split()), lines[1:]) if has_caption else ("", lines)
    rows = split_delimited(lines) or split_at_spaces(
        [line for line in lines if not RULE.fullmatch(line)]
    )
    return separate_tables([Table(lay_out_cells(to_cells(rows)), caption)])

"""Documents past a limit are refused by its name."""

import pytest

from benchdb.ingest.documents import limits
from benchdb.ingest.documents.limits import DocumentError
from benchdb.ingest.documents.reading import read_document
from tests.documents.test_styles import rows, word, word_row

TABULAR = r"\begin{tabular}{ll}"


@pytest.mark.parametrize(
    ("name", "content", "said"),
    [
        ("a.txt", "a\t1\t2\n" * 60, "100 cells"),
        ("a.txt", "a 1 2\n" * 60, "100 cells"),
        ("a.txt", "\n" * 600 + "a", "500 lines"),
        ("a.txt", "1 " * 3000, "200 columns"),
        ("a.html", "<table>" + rows("a|1") * 60, "100 cells"),
        ("a.html", "<br>" * 1100, "1,000 elements"),
        ("a.html", "<div>" * 300, "256 levels"),
        ("a.xml", "<a>" * 300, "256 levels"),
        ("a.xml", "<a>" + "&b;" * 1100, "1,000 elements"),
        ("a.tex", TABULAR + r"a & 1 \\" * 60, "100 cells"),
        ("a.tex", TABULAR + "{}" * 1100, "1,000 commands"),
        ("a.docx", word("<p/>" * 1100), "1,000 elements"),
        ("a.docx", word(f"<tbl>{word_row('a', '1') * 60}</tbl>"), "100 cells"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_the_limit_is_named(monkeypatch, name, content, said):
    for limit, value in {"MAX_CELLS": 100, "MAX_LINES": 500, "MAX_ELEMENTS": 1000}.items():
        monkeypatch.setattr(limits, limit, value)
    with pytest.raises(DocumentError, match=f"limit of {said}"):
        read_document(content.encode() if isinstance(content, str) else content, name)


@pytest.mark.parametrize("name", ["a.html", "a.xml"])
def test_a_large_inline_picture_is_no_damage(name):
    picture = f'<img src="data:image/png;base64,{"A" * 11_000_000}"/>'
    row = "<tr><td>B1</td><td>28</td></tr>"
    page = f"<div>{picture}<table>{row * 2}</table></div>"
    assert read_document(page.encode(), name).table(1).rows() == [["B1", "28"]] * 2

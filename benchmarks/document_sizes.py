"""How the time to read a document grows with its size: ten times as much should cost ten times.

python benchmarks/document_sizes.py
"""

import io
import time
import zipfile

from timing import best_of

from benchdb.ingest.documents.reading import read_document

SMALL = 1000
WORD_CELL = "<tc><p><r><t>@</t></r></p></tc>"
PROSE = "These words stand for the prose of a paper that was saved as text.\n"
# For each format: what stands around the tables, a table with its caption, and one row.
FORMATS = {
    "html": ("%s", "<p>Table @. Made up</p><table>%s</table>", "<tr><td>B@<td>@"),
    "xml": (
        "<article>%s</article>",
        "<table-wrap><label>Table @</label><table>%s</table></table-wrap>",
        "<tr><td>B@</td><td>@</td></tr>",
    ),
    "tex": (
        "%s",
        r"\begin{table}\caption{Made up}\begin{tabular}{lr}%s\end{tabular}\end{table}",
        r"B@ & @ \\",
    ),
    "docx": (
        "<document>%s</document>",
        "<p><r><t>Table @. Made up</t></r></p><tbl>%s</tbl>",
        f"<tr>{WORD_CELL * 2}</tr>",
    ),
    "txt": ("%s", PROSE + "\nTable @. Made up\n%s\n", "B@\t@\n"),
}


def made_up(suffix, tables, rows):
    whole, table, row = FORMATS[suffix]
    body = "".join(row.replace("@", str(n)) for n in range(rows))
    text = whole % "".join(table.replace("@", str(n)) % body for n in range(tables))
    if suffix != "docx":
        return text.encode()
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("word/document.xml", text)
    return packed.getvalue()


def seconds(suffix, tables, rows):
    content = made_up(suffix, tables, rows)
    took, read = best_of(2, lambda: read_document(content, f"a.{suffix}"), time.process_time)
    assert [table.shape for table in read.tables] == [(rows, 2)] * tables
    return took


def main():
    print("format  10 × the tables  10 × the rows")
    for suffix in FORMATS:
        by_tables = seconds(suffix, 10 * SMALL, 2) / seconds(suffix, SMALL, 2)
        by_rows = seconds(suffix, 1, 20 * SMALL) / seconds(suffix, 1, 2 * SMALL)
        print(f"{suffix:6}  {by_tables:15.1f}  {by_rows:13.1f}")


if __name__ == "__main__":
    main()

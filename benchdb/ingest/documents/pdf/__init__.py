"""The tables of a PDF with a text layer.

PDFium gives characters and paths. From them: `words` and `rules`; `finding` and `growing` propose
areas; `columns`, `header`, `headings`, `rows` and `body` make a grid of each; `judging` keeps
those that are tables; and `following` joins their parts over pages.
"""

from collections.abc import Iterator

from benchdb.ingest.documents.captions import label_of
from benchdb.ingest.documents.cells import counted
from benchdb.ingest.documents.limits import PageTooFull
from benchdb.ingest.documents.pdf.multi_page import whole_tables
from benchdb.ingest.documents.pdf.page_tables import Part, parts_of
from benchdb.ingest.documents.pdf.pages import image, opened, read_page
from benchdb.ingest.documents.table import Table

__all__ = ["image", "read"]


def read(content: bytes) -> tuple[list[Table], list[str]]:
    scans: list[int] = []
    notices: list[str] = []
    beside_pictures: dict[str, int] = {}

    def parts() -> Iterator[Part]:
        for number in range(1, len(document) + 1):
            try:
                views, is_scan = read_page(document, number)
            except PageTooFull:
                notices.append(f"Page {number} holds too much text to be read.")
                continue
            scans.extend([number] * is_scan)
            for view in views:
                labels = [label for phrase in view.phrases if (label := label_of(phrase.text))]
                if view.drawings and not is_scan and len(labels) < 5:  # More are a list of tables.
                    beside_pictures.update(dict.fromkeys(labels, number))
                yield from parts_of(view)

    with opened(content) as document:
        tables = list(counted(whole_tables(parts())))
    found = {table.label for table in tables}
    pages = {page for table in tables if not table.caption for page in table.row_pages}
    notices += [
        f"{label} on page {page} was not found as text: it may be a picture."
        for label, page in beside_pictures.items()
        if label not in found and page not in pages
    ]
    return tables, _scan_notice(scans) + notices


def _scan_notice(pages: list[int]) -> list[str]:
    if not pages:
        return []
    listed = ", ".join(map(str, pages[:8])) + (f" and {len(pages) - 8} more" if pages[8:] else "")
    subject = f"Pages {listed} are scans" if pages[1:] else f"Page {listed} is a scan"
    return [
        f"{subject}: a picture holds no text to read. Use the publisher's PDF or HTML, or type the "
        "table. Text that a program has recognised from a scan is read, but all of it is doubtful."
    ]

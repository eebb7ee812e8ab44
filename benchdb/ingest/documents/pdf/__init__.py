"""Extract the tables of a PDF that has a text layer.

PDFium supplies characters and paths. The modules then act in this order:

1. `pages` reads each page: `drawings` finds rules (straight lines) and shading, `glyphs` joins
   characters into fragments, `fonts` decides what they print, and `words` joins fragments into
   words and phrases.
2. `candidate_areas` proposes rectangles (`area`) that may contain a table.
3. `page_tables` converts each area to a grid, using `drawn_marks`, `header`, `columns`, `rows` and
   `row_spans`. `doubts` says where the grid is unsure.
4. `captions_and_notes` reads the text around it, and `table_detection` decides if it is a table.
5. `multi_page` joins tables that continue on the next page.

Positions are in points (1/72 inch), with y increasing downwards; see `geometry`. Most thresholds
are in ems. One em is the font size of the text concerned, or the median font size of an area.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace

from benchdb.ingest.documents.captions import label_of
from benchdb.ingest.documents.cells import checked_tables
from benchdb.ingest.documents.limits import PageTooFull
from benchdb.ingest.documents.pdf.fonts import GlyphReader
from benchdb.ingest.documents.pdf.geometry import Box
from benchdb.ingest.documents.pdf.glyphs import UnnamedGlyphs
from benchdb.ingest.documents.pdf.multi_page import join_across_pages
from benchdb.ingest.documents.pdf.numbered_glyphs import with_unicode_maps
from benchdb.ingest.documents.pdf.page_tables import Part, parts_of
from benchdb.ingest.documents.pdf.pages import check_numbers, image, open_pdf, read_page
from benchdb.ingest.documents.table import Region, Symbol, Table

__all__ = ["image", "read"]

_LIST_OF_TABLES = 5
"""A page with at least this many table labels is taken for a list of tables."""


def read(content: bytes, answers: Mapping[str, str] | None = None) -> tuple[list[Table], list[str]]:
    """Return the tables of a PDF, and notices about pages and tables that could not be read.

    ``answers`` gives the text of symbols, by `Symbol.id`.
    """
    answers = answers or {}
    try:
        return _read(content, GlyphReader(content, answers), stop_at_unnamed=True)
    except UnnamedGlyphs:
        return _read(with_unicode_maps(content), GlyphReader(content, answers))


def _read(
    content: bytes, glyphs: GlyphReader, *, stop_at_unnamed: bool = False
) -> tuple[list[Table], list[str]]:
    symbols: dict[int, list[tuple[Symbol, Region]]] = defaultdict(list)
    scans: list[int] = []
    notices: list[str] = []
    beside_pictures: dict[str, int] = {}

    def parts() -> Iterator[Part]:
        for number in range(1, len(document) + 1):
            try:
                views, is_scan, symbols[number] = read_page(
                    document, number, glyphs, stop_at_unnamed=stop_at_unnamed
                )
            except PageTooFull:
                notices.append(f"Page {number} holds too much text to be read.")
                continue
            scans.extend([number] * is_scan)
            for view in views:
                labels = [label for phrase in view.phrases if (label := label_of(phrase.text))]
                if view.drawings and not is_scan and len(labels) < _LIST_OF_TABLES:
                    beside_pictures.update(dict.fromkeys(labels, number))
                yield from parts_of(view)

    with open_pdf(content) as document:
        check_numbers(document)
        tables = list(checked_tables(join_across_pages(parts())))
    tables = [_with_symbols(table, symbols) for table in tables]
    found = {table.label for table in tables}
    pages = {page for table in tables if not table.caption for page in table.row_pages}
    notices += [
        f"{label} on page {page} was not found as text: it may be a picture."
        for label, page in beside_pictures.items()
        if label not in found and page not in pages
    ]
    return tables, _scan_notice(scans) + notices


def _with_symbols(table: Table, symbols: Mapping[int, list[tuple[Symbol, Region]]]) -> Table:
    """Give a table the symbols that are printed in it, each once."""
    within = {
        symbol.id: symbol
        for region in table.regions
        for symbol, place in symbols[region.page]
        if place.turns == region.turns and Box(*region[1:5]).touches(Box(*place[1:5]))
    }
    return replace(table, symbols=tuple(within.values()))


def _scan_notice(pages: list[int]) -> list[str]:
    if not pages:
        return []
    listed = ", ".join(map(str, pages[:8])) + (f" and {len(pages) - 8} more" if pages[8:] else "")
    subject = f"Pages {listed} are scans" if pages[1:] else f"Page {listed} is a scan"
    return [
        f"{subject}: a picture holds no text to read. Use the publisher's PDF or HTML, or type the "
        "table. Text that a program has recognised from a scan is read, but all of it is doubtful."
    ]

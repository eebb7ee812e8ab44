"""Read the tables of a saved web page or a publisher's XML (HTML or CALS table markup)."""

from itertools import islice, takewhile

from benchdb.ingest.documents.captions import label_of
from benchdb.ingest.documents.cells import checked_tables, lay_out_cells
from benchdb.ingest.documents.decoding import decode_text
from benchdb.ingest.documents.html_text import content_of, is_hidden, text_of
from benchdb.ingest.documents.multi_page import join_captioned
from benchdb.ingest.documents.table import Cell, Table
from benchdb.ingest.documents.xml_parsing import (
    Element,
    parse_html,
    parse_span,
    parse_xml,
    tag_of,
    with_tag,
)

_TABLE = "{*}table"
_NOTES = ("table-wrap-foot", "table-footnote", "legend")
_LONGEST_CAPTION = 1000


def read_html(content: bytes) -> tuple[list[Table], list[str]]:
    """Return the tables of an HTML file, and notices about tables that are only pictures."""
    return _read(parse_html(decode_text(content)))


def read_xml(content: bytes) -> tuple[list[Table], list[str]]:
    """Return the tables of an XML file such as JATS, and notices as `read_html` does."""
    return _read(parse_xml(content))


def _read(root: Element) -> tuple[list[Table], list[str]]:
    found = checked_tables(map(_table, filter(_holds_data, root.iter(_TABLE))))
    tables = dict.fromkeys(found)  # A page often holds a table twice, once for a pop-up.
    pictures = [
        f"{text_of(*with_tag(wrap, 'label')) or 'A table'} is only a picture, so it cannot be read."
        for wrap in with_tag(root.iter(), "table-wrap")
        if not with_tag(wrap.iter(), "table")
    ]
    return join_captioned(tables), pictures


def _holds_data(table: Element) -> bool:
    """Return whether a table holds data: it has more than two rows for each nested table.

    Other tables only lay out the page.
    """
    return len(_rows(table)) > 2 * len(list(table.iterdescendants(_TABLE)))


def _rows(table: Element) -> list[Element]:
    """Return the table's visible rows, without those of nested tables."""
    return [
        row
        for row in with_tag(table.iter(), "tr", "row")
        if with_tag(row.iterancestors(), "table")[0] is table and not is_hidden(row)
    ]


def _table(table: Element) -> Table:
    """Convert a table element. Footer rows go last, and a footer row of one cell is a note."""
    rows: list[Element] = []
    notes = with_tag([*table, *table.itersiblings()], *_NOTES)
    for row in sorted(_rows(table), key=lambda row: tag_of(row.getparent()) == "tfoot"):
        is_note = tag_of(row.getparent()) == "tfoot" and len(row) == 1
        (notes if is_note else rows).append(row)
    columns = [spec.get("colname") for spec in with_tag(table.iter(), "colspec")]
    return Table(
        lay_out_cells(_cals_cells(rows, columns) if columns else list(map(_html_cells, rows))),
        _caption(table),
        len(list(takewhile(_is_header, rows))) or None,
        text_of(*notes),
    )


def _html_cells(row: Element) -> list[Cell]:
    return [
        content_of(cell).cell(parse_span(cell.get("rowspan")), parse_span(cell.get("colspan")))
        for cell in with_tag(row, "td", "th", "entry")
    ]


def _cals_cells(rows: list[Element], columns: list[str]) -> list[list[Cell]]:
    """Return the cells of CALS rows. An entry may name its column; skipped columns are empty."""
    place = {name: position for position, name in enumerate(columns) if name}
    free_from: dict[int, int] = {}
    found: list[list[Cell]] = []
    for number, row in enumerate(rows):
        found.append([])
        column = 0
        for entry in with_tag(row, "entry"):
            first = place.get(entry.get("namest") or entry.get("colname"), 0)
            while column < first or free_from.get(column, 0) > number:
                found[-1] += [Cell()] * (free_from.get(column, 0) <= number)
                column += 1
            end = max(column, place.get(entry.get("nameend"), 0)) + 1
            more = entry.get("morerows", "0")
            height = 1 if more == "0" else 1 + parse_span(more)
            found[-1].append(content_of(entry).cell(height, end - column))
            free_from |= dict.fromkeys(range(column, end), number + height)
            column = end
    return found


def _is_header(row: Element) -> bool:
    return tag_of(row.getparent()) == "thead" or not with_tag(row, "td", "entry")


def _caption(table: Element) -> str:
    """Return the caption element's text, or else nearby text that starts with a table label.

    The search moves outwards through the ancestors that contain only this table.
    """
    for holder in (table, *with_tag(table.iterancestors(), "table-wrap", "figure")[:1]):
        if own := with_tag(holder, "label", "caption", "figcaption"):
            return text_of(*own)
    for holder in islice((table, *table.iterancestors()), 5):
        if len(list(islice(holder.iter(_TABLE), 2))) > 1:
            break
        for preceding in (True, False):
            siblings = filter(tag_of, holder.itersiblings(preceding=preceding))
            passed: list[Element] = []
            for sibling in islice(siblings, 2 if preceding else 1):
                if with_tag(sibling.iter(), "table"):
                    break
                passed.insert(0, sibling)
                if label_of(text := text_of(*passed)) and len(text) < _LONGEST_CAPTION:
                    return text
    return ""

"""The tables of a saved web page or of a publisher's XML, in HTML's model or in that of CALS."""

from itertools import islice, takewhile

from benchdb.ingest.documents.captions import label_of
from benchdb.ingest.documents.cells import counted, flowed
from benchdb.ingest.documents.decoding import decoded
from benchdb.ingest.documents.html_text import content_of, is_hidden, text_of
from benchdb.ingest.documents.multi_page import join_captioned
from benchdb.ingest.documents.table import Cell, Table
from benchdb.ingest.documents.xml_parsing import (
    Element,
    name_of,
    named,
    parse_html,
    parse_xml,
    span_of,
)

_TABLE = "{*}table"
_NOTES = ("table-wrap-foot", "table-footnote", "legend")
_LONGEST_CAPTION = 1000


def read_html(content: bytes) -> tuple[list[Table], list[str]]:
    return _read(parse_html(decoded(content)))


def read_xml(content: bytes) -> tuple[list[Table], list[str]]:
    return _read(parse_xml(content))


def _read(root: Element) -> tuple[list[Table], list[str]]:
    found = counted(map(_table, filter(_holds_data, root.iter(_TABLE))))
    tables = dict.fromkeys(found)  # A page often holds a table twice, once for a pop-up.
    pictures = [
        f"{text_of(*named(wrap, 'label')) or 'A table'} is only a picture, so it cannot be read."
        for wrap in named(root.iter(), "table-wrap")
        if not named(wrap.iter(), "table")
    ]
    return join_captioned(tables), pictures


def _holds_data(table: Element) -> bool:
    """A table that holds other tables, and little else, only lays out the page."""
    return len(_rows(table)) > 2 * len(list(table.iterdescendants(_TABLE)))


def _rows(table: Element) -> list[Element]:
    return [
        row
        for row in named(table.iter(), "tr", "row")
        if named(row.iterancestors(), "table")[0] is table and not is_hidden(row)
    ]


def _table(table: Element) -> Table:
    rows: list[Element] = []
    notes = named([*table, *table.itersiblings()], *_NOTES)
    for row in sorted(_rows(table), key=lambda row: name_of(row.getparent()) == "tfoot"):
        is_note = name_of(row.getparent()) == "tfoot" and len(row) == 1
        (notes if is_note else rows).append(row)
    columns = [spec.get("colname") for spec in named(table.iter(), "colspec")]
    return Table(
        flowed(_cals_cells(rows, columns) if columns else list(map(_html_cells, rows))),
        _caption(table),
        len(list(takewhile(_is_header, rows))) or None,
        text_of(*notes),
    )


def _html_cells(row: Element) -> list[Cell]:
    return [
        content_of(cell).cell(span_of(cell.get("rowspan")), span_of(cell.get("colspan")))
        for cell in named(row, "td", "th", "entry")
    ]


def _cals_cells(rows: list[Element], columns: list[str]) -> list[list[Cell]]:
    """An entry may name its column, and then those that it passes over are empty."""
    place = {name: position for position, name in enumerate(columns) if name}
    free_from: dict[int, int] = {}
    found: list[list[Cell]] = []
    for number, row in enumerate(rows):
        found.append([])
        column = 0
        for entry in named(row, "entry"):
            first = place.get(entry.get("namest") or entry.get("colname"), 0)
            while column < first or free_from.get(column, 0) > number:
                found[-1] += [Cell()] * (free_from.get(column, 0) <= number)
                column += 1
            end = max(column, place.get(entry.get("nameend"), 0)) + 1
            more = entry.get("morerows", "0")
            height = 1 if more == "0" else 1 + span_of(more)
            found[-1].append(content_of(entry).cell(height, end - column))
            free_from |= dict.fromkeys(range(column, end), number + height)
            column = end
    return found


def _is_header(row: Element) -> bool:
    return name_of(row.getparent()) == "thead" or not named(row, "td", "entry")


def _caption(table: Element) -> str:
    """Its own; or the nearest text that begins like one, in what wraps this table alone."""
    for holder in (table, *named(table.iterancestors(), "table-wrap", "figure")[:1]):
        if own := named(holder, "label", "caption", "figcaption"):
            return text_of(*own)
    for holder in islice((table, *table.iterancestors()), 5):
        if len(list(islice(holder.iter(_TABLE), 2))) > 1:
            break
        for preceding in (True, False):
            siblings = filter(name_of, holder.itersiblings(preceding=preceding))
            passed: list[Element] = []
            for sibling in islice(siblings, 2 if preceding else 1):
                if named(sibling.iter(), "table"):
                    break
                passed.insert(0, sibling)
                if label_of(text := text_of(*passed)) and len(text) < _LONGEST_CAPTION:
                    return text
    return ""

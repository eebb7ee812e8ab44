"""Read the tables of a saved web page or a publisher's XML (HTML or CALS table markup)."""

from collections import Counter
from collections.abc import Iterator
from functools import cache
from itertools import groupby, islice, takewhile

from benchdb.ingest.documents import limits
from benchdb.ingest.documents.boundaries import choose_captions, separate_tables
from benchdb.ingest.documents.captions import label_of
from benchdb.ingest.documents.cells import Style, checked_tables, lay_out_cells
from benchdb.ingest.documents.decoding import decode_text
from benchdb.ingest.documents.html_styles import StyleSheet
from benchdb.ingest.documents.html_text import content_of, text_of
from benchdb.ingest.documents.table import Cell, Table
from benchdb.ingest.documents.xml_parsing import (
    Element,
    own_elements,
    parse_html,
    parse_span,
    parse_xml,
    tag_of,
    with_tag,
)

_TABLE = "{*}table"
_NOTES = ("table-wrap-foot", "table-footnote", "legend")
_CAPTIONS = ("label", "caption", "figcaption")
_LONGEST_CAPTION = 1000


def read_html(content: bytes) -> tuple[list[Table], list[str]]:
    """Return the tables of an HTML file, and notices about tables that are only pictures."""
    return _Page(parse_html(decode_text(content))).read()


def read_xml(content: bytes) -> tuple[list[Table], list[str]]:
    """Return the tables of an XML file such as JATS, and notices as `read_html` does."""
    return _Page(parse_xml(content)).read()


class _Page:
    """Converts the table elements of one document, using its style sheets."""

    def __init__(self, root: Element) -> None:
        self._root, self._sheet = root, StyleSheet(root)
        # Many tables can share a parent, whose children must not be searched again for each.
        self._child_text = cache(
            lambda parent, tags: text_of(self._sheet, *with_tag(parent, *tags))
        )
        self._tables_in: Counter[Element] = Counter()
        for table in root.iter(_TABLE):
            holders = (table, *table.iterancestors())
            self._tables_in.update(list(takewhile(lambda e: self._tables_in[e] < 2, holders)))

    def read(self) -> tuple[list[Table], list[str]]:
        """Return the tables, and a notice for each that is only a picture."""
        elements = list(filter(_holds_data, self._root.iter(_TABLE)))
        captions = choose_captions(list(map(self._nearby_captions, elements)))
        found = checked_tables(
            self._table(table, group, self._own_caption(table) or caption)
            for table, caption in zip(elements, captions, strict=True)
            for group in with_tag(table, "tgroup") or [table]
        )
        pictures = [
            f"{self._child_text(wrap, ('label',)) or 'A table'} is only a picture, "
            "so it cannot be read."
            for wrap in self._root.iter("{*}table-wrap")
            if not self._tables_in[wrap]
        ]
        # A page often holds a table twice, once for a pop-up.
        return separate_tables(dict.fromkeys(found)), pictures

    def _table(self, table: Element, group: Element, caption: str) -> Table:
        """Convert a table, or one of its CALS groups.

        Footer rows go last, and a footer row of one cell is a note.
        """
        rows: list[Element] = []
        notes = [
            self._child_text(each, _NOTES) for each in (table, *islice(table.iterancestors(), 2))
        ]
        doubt = None
        all_rows = list(own_elements(group, "tr", "row"))
        width = _widest(all_rows)
        limits.check_shape(len(all_rows) * width, width)
        for row in sorted(all_rows, key=_is_footer):
            if self._sheet.look_of(row).is_removed:
                if any(map(str.isdigit, text_of(self._sheet, row))):
                    doubt = "the page hides some of its rows, which are left out"
            elif _is_footer(row) and len(row) == 1:
                notes.append(text_of(self._sheet, row))
            else:
                rows.append(row)
        columns = [spec.get("colname") for spec in with_tag(group, "colspec")]
        cells = lay_out_cells(
            self._cals_cells(rows, columns) if columns else self._html_cells(rows)
        )
        header_rows = len(list(takewhile(_is_header, rows))) or None
        return Table(cells, caption, header_rows, " ".join(filter(None, notes)), doubt=doubt)

    def _html_cells(self, rows: list[Element]) -> Iterator[Iterator[Cell]]:
        """Yield the cells of each row. As in a browser, a span ends with its head or body."""
        for _, grouped in groupby(rows, key=lambda row: row.getparent()):
            section = list(grouped)
            for number, row in enumerate(section):
                yield self._row_cells(row, len(section) - number, is_last=section[-1] is rows[-1])

    def _row_cells(self, row: Element, rows_left: int, *, is_last: bool) -> Iterator[Cell]:
        is_struck = self._sheet.look_of(row).style.struck
        for element in with_tag(row, "td", "th", "entry"):
            look, span = self._sheet.look_of(element), element.get("rowspan")
            height = rows_left if span == "0" else min(parse_span(span), rows_left)
            width = parse_span(element.get("colspan"))
            if look.is_invisible:
                yield Cell("", height, width)
            elif not look.is_removed:
                style = Style(struck=is_struck or look.style.struck)
                content = content_of(element, self._sheet, style)
                if parse_span(span) > rows_left and not is_last:
                    content.doubt = "it spans more rows than its part of the table has"
                yield content.cell(height, width)

    def _cals_cells(self, rows: list[Element], columns: list[str]) -> Iterator[list[Cell]]:
        """Yield the cells of CALS rows. An entry may name its column; skipped ones are empty."""
        limits.check_shape(len(rows) * len(columns), len(columns))
        place = {name: position for position, name in enumerate(columns) if name}
        free_from: dict[int, int] = {}
        for number, row in enumerate(rows):
            cells: list[Cell] = []
            column = 0
            for entry in with_tag(row, "entry"):
                first = place.get(entry.get("namest") or entry.get("colname"), 0)
                while column < first or free_from.get(column, 0) > number:
                    cells += [Cell()] * (free_from.get(column, 0) <= number)
                    column += 1
                end = max(column, place.get(entry.get("nameend"), 0)) + 1
                limits.check_shape(0, end)
                more = entry.get("morerows", "0")
                height = min(1 if more == "0" else 1 + parse_span(more), len(rows) - number)
                cells.append(content_of(entry, self._sheet).cell(height, end - column))
                free_from |= dict.fromkeys(range(column, end), number + height)
                column = end
            yield cells

    def _own_caption(self, table: Element) -> str:
        holders = (table, *with_tag(table.iterancestors(), "table-wrap", "figure")[:1])
        return next(filter(None, (self._child_text(each, _CAPTIONS) for each in holders)), "")

    def _nearby_captions(self, table: Element) -> tuple[str, str]:
        if self._own_caption(table):
            return "", ""
        return self._beside(table, preceding=True), self._beside(table, preceding=False)

    def _beside(self, table: Element, *, preceding: bool) -> str:
        """Return the text before or after a table, if it starts with a table label.

        The search moves outwards through the ancestors that contain only this table.
        """
        for holder in islice((table, *table.iterancestors()), 5):
            if self._tables_in[holder] > 1:
                break
            siblings = filter(tag_of, holder.itersiblings(preceding=preceding))
            passed: list[Element] = []
            for sibling in islice(siblings, 2 if preceding else 1):
                if self._tables_in[sibling]:
                    break
                passed.insert(0, sibling)
                if label_of(text := text_of(self._sheet, *passed)) and len(text) < _LONGEST_CAPTION:
                    return text
        return ""


def _holds_data(table: Element) -> bool:
    """Return whether a table holds data: it has more than two rows for each nested table.

    Other tables only lay out the page.
    """
    rows = sum(1 for _ in own_elements(table, "tr", "row"))
    return rows > max(1, 2 * len(list(islice(table.iterdescendants(_TABLE), rows))))


def _widest(rows: list[Element]) -> int:
    """Return the most columns that one row's own cells cover, without reading their text."""
    cells = (with_tag(row, "td", "th", "entry") for row in rows)
    return max((sum(parse_span(cell.get("colspan")) for cell in row) for row in cells), default=0)


def _is_header(row: Element) -> bool:
    return tag_of(row.getparent()) == "thead" or not with_tag(row, "td", "entry")


def _is_footer(row: Element) -> bool:
    return tag_of(row.getparent()) == "tfoot"

"""Read OpenDocument spreadsheets (.ods)."""

import zipfile
from collections.abc import Iterator
from datetime import datetime
from functools import cache
from itertools import groupby
from typing import Any
from xml.etree.ElementTree import Element

from benchdb.ingest.cells import UNCOMPUTED, CellFormat, is_error, is_failed_lookup
from benchdb.ingest.formats import limits
from benchdb.ingest.formats.grid import Span
from benchdb.ingest.formats.workbooks.sheet_cells import Row, Style, TextPiece, Worksheet, rich_text
from benchdb.ingest.formats.workbooks.xml_stream import elements, local

_OFFICE, _TABLE, _TEXT, _STYLE, _NUMBER = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{space}:1.0}}"
    for space in ("office", "table", "text", "style", "datastyle")
)
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
_STYLE_LISTS = ("styles", "automatic-styles")
_GROUPS = (f"table-{g}" for g in ("row-group", "rows", "header-rows", "column-group", "columns"))
_CONTAINERS = {*_STYLE_LISTS, "body", "spreadsheet", "table", "table-header-columns", *_GROUPS}
_WIDEST = 16_384
"""The number of columns in a spreadsheet."""


class OdsReader:
    """Reads the sheets of an .ods archive."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._declared: dict[str | None, dict[str, str]] = {}
        self._style = cache(self._read_style)
        if "styles.xml" in archive.namelist():
            limits.check_part(archive.getinfo("styles.xml").file_size, "styles")
            for parent, _, element in elements(archive.open("styles.xml"), _STYLE_LISTS):
                if parent in _STYLE_LISTS:
                    self._declare(element)

    def pages(self) -> Iterator[Worksheet]:
        """Yield each sheet in one pass. Its rows can be read only until the next is yielded."""
        for table, lines in groupby(self._lines(), lambda line: line[0]):
            shown = self._properties(table.get(f"{_TABLE}style-name")).get("display") != "false"
            page = Worksheet(table.get(f"{_TABLE}name", ""), shown)
            page.rows = self._rows(page, lines)
            yield page

    def _lines(self) -> Iterator[tuple[Element, str, Element]]:
        """Yield (table, tag name, element) for each table and then its columns and rows."""
        table = None
        for parent, name, element in elements(self._archive.open("content.xml"), _CONTAINERS):
            if parent in _STYLE_LISTS:
                self._declare(element)
            elif parent == "spreadsheet":
                table = element if name == "table" else None
            if table is not None:
                yield table, name, element

    def _declare(self, style: Element) -> None:
        """Record the properties of a named style."""
        found = {local(key): value for part in style.iter() for key, value in part.items()}
        if style.tag == f"{_NUMBER}number-style":
            found["unit"] = "".join(part.text or "" for part in style.iter(f"{_NUMBER}text"))
        found["percent"] = "yes" if style.tag == f"{_NUMBER}percentage-style" else ""
        self._declared[style.get(f"{_STYLE}name", "")] = found

    def _properties(self, name: str | None, depth: int = 10) -> dict[str, str]:
        """Return a style's properties, including those that it inherits."""
        own = self._declared.get(name, {})
        above = self._properties(own.get("parent-style-name"), depth - 1) if own and depth else {}
        return above | own

    def _read_style(self, name: str | None, percent: bool) -> Style:
        cell = self._properties(name)
        number = self._properties(cell.get("data-style-name"))
        struck = cell.get("text-line-through-style", "none") != "none"
        if percent or number.get("percent"):
            return Style(CellFormat(struck, "%", 100))
        scale = 1 / float(number.get("display-factor", 1))
        return Style(CellFormat(struck, number.get("unit", "").strip(), scale))

    def _rows(
        self, page: Worksheet, lines: Iterator[tuple[Element, str, Element]]
    ) -> Iterator[Row]:
        number = 1
        defaults: list[str | None] = []
        for _, name, line in lines:
            hidden = line.get(f"{_TABLE}visibility", "visible") != "visible"
            default = line.get(f"{_TABLE}default-cell-style-name")
            if name == "table-column":
                first = len(defaults) + 1
                defaults += [default] * min(_times(line, "columns-repeated"), _WIDEST + 1 - first)
                page.hidden_columns += [range(first, len(defaults) + 1)] * hidden
            elif name == "table-row":
                numbers = range(number, number + _times(line, "rows-repeated"))
                if cells := self._cells(page, line, number, default, defaults):
                    limits.check_shape(len(numbers), cells=len(numbers) * len(cells))
                    page.hidden_rows += [numbers] * hidden
                    yield from ((each, cells) for each in numbers)
                number = numbers.stop

    def _cells(
        self, page: Worksheet, row: Element, number: int, default: str | None, by_column: list[Any]
    ) -> list[Any]:
        cells: list[Any] = []
        position = 0
        for cell in row:
            times = _times(cell, "columns-repeated")
            if len(cell) or cell.get(f"{_OFFICE}value-type") or cell.get(f"{_TABLE}formula"):
                limits.check_shape(1, position + times if position + times > _WIDEST else 1)
                cells += [""] * (position - len(cells))
                own = cell.get(f"{_TABLE}style-name", default)
                for place in range(position, position + times):
                    style = own or (by_column[place] if place < len(by_column) else None)
                    cells.append(self._value(cell, style))
                down, across = _times(cell, "rows-spanned"), _times(cell, "columns-spanned")
                if down > 1 or across > 1:
                    page.merged.append(
                        Span(number, position + 1, number + down - 1, position + across)
                    )
            position += times
        return cells

    def _value(self, cell: Element, style_name: str | None) -> Any:
        kind = cell.get(f"{_OFFICE}value-type")
        style = self._style(style_name, kind == "percentage")
        formula = cell.get(f"{_TABLE}formula")
        if cell.get(f"{_CALC}value-type") == "error" or (formula and len(cell)):
            text = "".join(cell.itertext()).strip()
            if is_error(text) or is_failed_lookup(text):
                return style.text(text)
            if cell.get(f"{_CALC}value-type") == "error":
                return style.text("#VALUE!")
        if kind in ("float", "percentage", "currency"):
            number = float(cell.get(f"{_OFFICE}value", 0))
            # A spreadsheet that computes a formula also saves the text that it shows.
            return UNCOMPUTED if formula and not number and not len(cell) else style.number(number)
        if kind == "date":
            return style.text(datetime.fromisoformat(cell.attrib[f"{_OFFICE}date-value"]))
        if kind == "boolean":
            return style.text(str(cell.get(f"{_OFFICE}boolean-value") == "true"))
        if formula and not kind and not len(cell):
            return UNCOMPUTED
        pieces: list[TextPiece] = []
        for paragraph in cell.iterfind(f"{_TEXT}p"):
            pieces += [TextPiece("\n")] * bool(pieces)
            pieces += self._pieces(paragraph, TextPiece("", 0, style.cell_format.struck))
        return rich_text(pieces) or style.text(cell.get(f"{_OFFICE}string-value", ""))

    def _pieces(self, element: Element, font: TextPiece) -> Iterator[TextPiece]:
        name = local(element.tag)
        if name == "span":
            style = self._properties(element.get(f"{_TEXT}style-name"))
            if position := style.get("text-position"):
                font = font._replace(script=_script(position.split()[0]))
            if line := style.get("text-line-through-style"):
                font = font._replace(struck=line != "none")
        spaces = " " * min(int(element.get(f"{_TEXT}c", 1)), 100)
        gap = {"s": spaces, "tab": "\t", "line-break": "\n"}.get(name)
        yield font._replace(text=gap or element.text or "")
        for child in element:
            yield from self._pieces(child, font)
            yield font._replace(text=child.tail or "")


def _times(element: Element, what: str) -> int:
    """Return how many rows or columns an element repeats over or spans."""
    return max(int(element.get(f"{_TABLE}number-{what}", 1)), 1)


def _script(position: str) -> int:
    """Return 1 (raised), 0 or -1 (lowered) for "super", "sub" or a percentage of the height."""
    height = {"super": 1, "sub": -1}.get(position) or float(position.rstrip("%"))
    return (height > 0) - (height < 0)

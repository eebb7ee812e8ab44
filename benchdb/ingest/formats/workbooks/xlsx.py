"""Read Office Open XML workbooks (.xlsx)."""

import posixpath
import re
import zipfile
from collections.abc import Iterator
from datetime import datetime
from functools import cache
from typing import Any
from xml.etree.ElementTree import Element

from benchdb.ingest.cells import UNCOMPUTED
from benchdb.ingest.formats import limits
from benchdb.ingest.formats.grid import Span
from benchdb.ingest.formats.workbooks.sheet_cells import (
    Row,
    Style,
    TextPiece,
    Worksheet,
    number_style,
    rich_text,
)
from benchdb.ingest.formats.workbooks.xml_stream import elements, local

_YES = ("1", "true")
_SCRIPTS = {"superscript": 1, "subscript": -1}
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_RANGE = re.compile(r"([A-Z]+)(\d+):([A-Z]+)(\d+)")
_DIGITS = "0123456789"
_PLAIN = Style()
_MOST_STYLES = 200_000


class XlsxReader:
    """Reads the sheets of an .xlsx archive."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._parts = {p.filename.lower().replace("\\", "/"): p for p in archive.infolist()}
        self._links = {
            link.get("Id"): link.attrib for *_, link in self._small("_rels/workbook.xml.rels")
        }
        book = list(self._small("workbook.xml", "sheets"))
        self._sheets = [sheet for _, name, sheet in book if name == "sheet"]
        settings = {k: v for _, name, e in book if name.endswith("Pr") for k, v in e.items()}
        self._from_1904 = settings.get("date1904") in _YES
        # Programs that cannot compute write 0 for each formula, and ask the spreadsheet to.
        self._never_computed = settings.get("fullCalcOnLoad") in _YES
        self._stale = settings.get("calcMode") == "manual" and settings.get("calcOnSave") == "0"
        self._measure = cache(self._count)
        self._styles = self._read_styles()
        self._texts = [
            _text(text) for _, name, text in self._linked("sharedStrings") if name == "si"
        ]

    def pages(self) -> Iterator[Worksheet]:
        """Yield each worksheet. Its rows are parsed only when they are iterated."""
        for sheet in self._sheets:
            link = next(self._links[link] for key, link in sheet.items() if local(key) == "id")
            if link["Type"].endswith("/worksheet"):
                page = Worksheet(sheet.get("name", ""), sheet.get("state", "visible") == "visible")
                page.rows = self._rows(page, self._part(link["Target"]))
                yield page

    def _part(self, target: str) -> zipfile.ZipInfo:
        return self._parts[posixpath.normpath(posixpath.join("/xl", target))[1:].lower()]

    def _small(self, target: str, *containers: str) -> Iterator[tuple[str, str, Element]]:
        """Stream a part that is held in memory whole, after checking its size."""
        limits.check_part(self._part(target).file_size, "texts and styles")
        return elements(self._archive.open(self._part(target)), containers)

    def _linked(self, kind: str, *containers: str) -> Iterator[tuple[str, str, Element]]:
        for link in self._links.values():
            if link.get("Type", "").endswith(f"/{kind}"):
                yield from self._small(link["Target"], *containers)

    def _read_styles(self) -> dict[str | None, Style]:
        """Return the styles that show more than the plain value, by style number."""
        codes, struck = {}, []
        formats: list[tuple[int, int]] = []
        lists = ("numFmts", "fonts", "cellXfs", "cellStyleXfs", "cellStyles", "dxfs")
        for parent, _, item in self._linked("styles", *lists):
            if len(formats) > _MOST_STYLES:
                raise ValueError("it has more styles than a spreadsheet can")
            if parent == "numFmts":
                codes[int(item.get("numFmtId", 0))] = item.get("formatCode", "")
            elif parent == "fonts":
                struck.append(_is_struck(item))
            elif parent == "cellXfs":
                formats.append((int(item.get("numFmtId", 0)), int(item.get("fontId", 0))))
        styles = (
            number_style(codes.get(code, code), struck=any(struck[font : font + 1]))
            for code, font in formats
        )
        return {str(number): style for number, style in enumerate(styles) if style != _PLAIN}

    def _rows(self, page: Worksheet, part: zipfile.ZipInfo) -> Iterator[Row]:
        number = 0
        if part.file_size > limits.ROW_BYTES:
            self._measure(part)
        if self._stale:
            page.notices.append("The workbook is set not to compute, so formulas may be outdated.")
        lists = ("cols", "sheetData", "mergeCells")
        for parent, name, element in elements(self._archive.open(part), lists):
            if name == "row" and parent == "sheetData":
                number = max(int(element.get("r", 0)), number + 1)
                if cells := self._cells(element):
                    if element.get("hidden") in _YES or float(element.get("ht", 1)) == 0:
                        page.hidden_rows.append(range(number, number + 1))
                    yield number, cells
            elif name == "col" and (
                element.get("hidden") in _YES or float(element.get("width", 1)) == 0
            ):
                first, last = int(element.attrib["min"]), int(element.attrib["max"])
                page.hidden_columns.append(range(first, last + 1))
            elif name == "mergeCell" and (ends := _RANGE.fullmatch(element.get("ref", ""))):
                left, right = _position(ends[1]), _position(ends[3])
                page.merged.append(Span(int(ends[2]), left, int(ends[4]), right))

    def _count(self, part: zipfile.ZipInfo) -> None:
        """Check a large sheet against the limits by a quick count, before its cells are stored."""
        rows = cells = 0
        with self._archive.open(part) as file:
            while chunk := file.read(1 << 22):
                rows += chunk.count(b"</c></row>")
                cells += chunk.count(b"</v>") + chunk.count(b"</is>")
                limits.check_shape(rows, cells=cells)

    def _cells(self, row: Element) -> list[Any]:
        cells: list[Any] = []
        position, styles = 0, self._styles
        space = row.tag[: -len("row")]
        value_tag, formula_tag = f"{space}v", f"{space}f"
        for cell in row:
            place = cell.get("r")
            position = _position(place.rstrip(_DIGITS)) if place else position + 1
            if not len(cell):
                continue
            kind, text, style = (
                cell.get("t", "n"),
                cell.findtext(value_tag),
                styles.get(cell.get("s")),
            )
            value: Any
            if cell[0].tag == formula_tag and self._lacks_result(kind, text):
                value = UNCOMPUTED
            elif kind == "n" and text:
                value = float(text)
                value = style.number(value, from_1904=self._from_1904) if style else value
            else:
                shared = text if kind == "s" else None
                value = self._texts[int(shared)] if shared else self._word(cell, kind, text)
                value = style.text(value) if style else value
            if position != len(cells) + 1:
                cells += [""] * (position - len(cells))
                cells[position - 1] = value
            else:
                cells.append(value)
        return cells

    def _lacks_result(self, kind: str, text: str | None) -> bool:
        """Return whether a formula cell was saved without a computed result."""
        if kind not in ("n", "str"):
            return False
        if self._never_computed:
            return not text or text == "0"
        return text is None or (text == "" and kind == "n")

    def _word(self, cell: Element, kind: str, text: str | None) -> Any:
        """Return the value of a cell that is neither a number nor a shared string."""
        if kind == "inlineStr" and (inline := cell.find("{*}is")) is not None:
            return _text(inline)
        if not text:
            return ""
        if kind == "b":
            return str(text in _YES)
        return datetime.fromisoformat(text) if kind == "d" and "-" in text else _unescaped(text)


def _text(item: Element) -> Any:
    """Return plain or rich text, without the phonetic guides that Japanese text may have."""
    if len(item) == 1 and not len(item[0]):
        return _unescaped(item[0].text or "")
    pieces = [TextPiece(_unescaped(item.findtext("{*}t", "")))]
    for piece in item.iterfind("{*}r"):
        font, align = piece.find("{*}rPr"), piece.find("{*}rPr/{*}vertAlign")
        script = 0 if align is None else _SCRIPTS.get(align.get("val", ""), 0)
        struck = font is not None and _is_struck(font)
        pieces.append(TextPiece(_unescaped(piece.findtext("{*}t", "")), script, struck))
    return rich_text(pieces)


def _is_struck(font: Element) -> bool:
    return any(strike.get("val", "1") in _YES for strike in font.iterfind("{*}strike"))


def _unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda code: chr(int(code[1], 16)), text) if "_x" in text else text


@cache
def _position(letters: str) -> int:
    """Return the position of a column, counted from 1, from its letters."""
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise ValueError(f"there is no column {letters[:10]}")
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(letters)))

"""Read Excel 97 to 2003 workbooks (.xls), using xlrd."""

import io
from collections.abc import Iterator
from functools import cache
from itertools import pairwise
from typing import Any

import xlrd

from benchdb.ingest.cells import CellFormat, FormattedCell
from benchdb.ingest.formats.grid import Span
from benchdb.ingest.formats.workbooks.sheet_cells import (
    Row,
    Style,
    TextPiece,
    Worksheet,
    number_style,
    rich_text,
)

_SCRIPTS = {1: 1, 2: -1}
# The format stores a formula that was never computed just like one that gives no text.
_NO_RESULT = FormattedCell(
    "", CellFormat(remark="its formula has no result; open and save the workbook")
)


class XlsReader:
    """Reads the sheets of an .xls file."""

    def __init__(self, content: bytes) -> None:
        self._book = xlrd.open_workbook(
            file_contents=content,
            logfile=io.StringIO(),
            formatting_info=True,
            ragged_rows=True,
            on_demand=True,
        )
        self._style = cache(self._read_style)

    def pages(self) -> Iterator[Worksheet]:
        """Yield each sheet, unloading it before the next."""
        for number in range(self._book.nsheets):
            sheet = self._book.sheet_by_index(number)
            page = Worksheet(sheet.name, not sheet.visibility, self._rows(sheet))
            page.merged = [Span(t + 1, le + 1, b, r) for t, b, le, r in sheet.merged_cells]
            page.hidden_rows = _hidden(sheet.rowinfo_map)
            page.hidden_columns = _hidden(sheet.colinfo_map)
            yield page
            self._book.unload_sheet(number)

    def _read_style(self, number: int) -> Style:
        style = self._book.xf_list[number]
        own = self._book.format_map.get(style.format_key)
        code = own.format_str if own and own.format_str else style.format_key
        return number_style(code, struck=bool(self._book.font_list[style.font_index].struck_out))

    def _rows(self, sheet: Any) -> Iterator[Row]:
        for row in range(sheet.nrows):
            yield row + 1, [self._cell(sheet, row, n) for n in range(sheet.row_len(row))]

    def _cell(self, sheet: Any, row: int, column: int) -> Any:
        kind, value = sheet.cell_type(row, column), sheet.cell_value(row, column)
        if kind in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK):
            return ""
        number = sheet.cell_xf_index(row, column)
        style = self._style(number)
        if kind in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
            return style.number(value, from_1904=bool(self._book.datemode))
        if kind == xlrd.XL_CELL_ERROR:
            return style.text(xlrd.error_text_from_code.get(value, "#VALUE!"))
        if kind == xlrd.XL_CELL_BOOLEAN:
            return style.text(str(bool(value)))
        if starts := sheet.rich_text_runlist_map.get((row, column)):
            edges = [(0, self._book.xf_list[number].font_index), *starts, (None, 0)]
            return rich_text(self._piece(value[a:b], font) for (a, font), (b, _) in pairwise(edges))
        return style.text(value) if value else _NO_RESULT

    def _piece(self, text: str, number: int) -> TextPiece:
        font = self._book.font_list[number]
        return TextPiece(text, _SCRIPTS.get(font.escapement, 0), bool(font.struck_out))


def _hidden(lines: dict[int, Any]) -> list[range]:
    return [range(index + 1, index + 2) for index, line in lines.items() if line.hidden]

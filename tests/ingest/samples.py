"""Made-up tests of each kind, and ways to save them."""

import csv
import io
from pathlib import Path

import pandas as pd
import pytest

from benchdb.ingest.options import ReadOptions
from benchdb.ingest.reading import read_tests
from benchdb.ingest.refusal import Refused

ROWS = {
    "bond": [
        ["study", "specimen", "technique", "fc_mpa", "frp_thickness_mm", "load_kn", "Lab"],
        ["Täljsten", "007", "EB", 31.5, 1.2, 17.3, "Luleå"],
        ["Täljsten", "1E3", "EB", "", 0.165, 9, ""],
        ["Peña", "NA", "NSM", 40, 1.4, 35.25, "León"],
    ],
    "shear": [
        ["study", "specimen", "scheme", "web_width_mm", "frp_angle_deg", "frp_shear_kn", "Lab"],
        ["Täljsten", "007", "U", 180, 90, 41.5, "Luleå"],
        ["Täljsten", "1E3", "side", "", 45, 0, ""],
        ["Peña", "NA", "wrap", 152.4, 60, 103.25, "León"],
    ],
    "flexure": [
        ["study", "specimen", "anchored", "span_mm", "depth_mm", "moment_knm", "Lab"],
        ["Täljsten", "007", "yes", 2100, 262.5, 55.5, "Luleå"],
        ["Täljsten", "1E3", "no", "", 260, 48, ""],
        ["Peña", "NA", "", 1500, 120, 12.75, "León"],
    ],
}

_BOND = "specimen,load_kn"
_PLAIN = f"{_BOND}\nA,10\n"
BAD_FILES = [
    ("bond", f"{_BOND},fc\nA,10,30\n", {}),
    ("bond", f"{_BOND},fc (furlongs)\nA,10,30\n", {}),
    ("bond", f"{_BOND},t (mm)\nA,10,1\n", {}),
    ("bond", f"{_BOND},fck (MPa)\nA,10,30\n", {}),
    ("bond", f"{_BOND},EL\nA,10,160\n", {}),
    ("bond", f"{_BOND},fc_mpa\nA,10,0\nB,11,900\nC,12,30\n", {}),
    ("bond", f"{_BOND},technique,failure_mode\nA,10,glued,odd\n", {}),
    ("bond", f"{_BOND},ply_thickness_mm\nA,10,0.2\n", {}),
    ("bond", f"{_BOND},ply_thickness_mm,plies\nA,10,50,50\n", {}),
    ("bond", f"{_BOND},rupture_strain\nA,10,0\n", {}),
    ("bond", f"{_BOND},study\nA,10,Made-up\nB,11,\nB,12,\n", {}),
    ("bond", f"{_BOND},dataset\nA,10,one\nB,11,\n", {}),
    ("bond", f"{_BOND},dataset\nA,10,one\nA,11,two\n", {"dataset": "both"}),
    ("bond", f"{_BOND}\nA,10 (12)\n", {}),
    ("bond", "specimen;load_kn\nA;1.250\n", {}),
    ("bond", "specimen;load_kn\nA;1,5\nB;2,5\nC;3.5\n", {}),
    ("bond", "colour,size\nred,1\n", {}),
    ("bond", f"{_BOND},study\nA,10,Täljsten\n".encode("cp1252"), {}),
    ("bond", f"{_BOND},study\nA,10,Łódź\n".encode("cp1250"), {}),
    ("bond", b"\x89PNG made up", {}),
    ("bond", _BOND + "".join(f"\nA{n},bad {n}" for n in range(210)) + "\nB,1", {}),
    ("bond", _PLAIN, {"dataset": "x" * 600}),
    ("bond", _PLAIN, {"columns": {"absent": "note", "fc_mpa": "note", "load_kn": "nothing"}}),
    ("bond", _PLAIN, {"units": {"absent": "mm", "load_kn": "furlongs"}}),
    ("bond", _PLAIN, {"fill_down": ("study",), "zero_unknown": ("x",), "values": {"y": {}}}),
    ("bond", _PLAIN, {"constants": {"nothing": 1, "fc_mpa": 0, "load_kn": 5, "technique": "?x"}}),
    ("bond", f"{_BOND},x,x\nA,10,1,2\n", {"columns": {"x": "note"}}),
    ("flexure", "specimen,Pu (kN)\nA,10\n", {}),
    ("flexure", "specimen,moment_knm,h (mm),d (mm)\nA,10,300,30\n", {}),
    ("shear", "specimen,Pu (kN)\nA,10\n", {}),
    ("shear", "specimen,Vu (kN)\nREF,90\nA,120\n", {}),
]
"""Kind, content and options of made-up files about which the reader's advice names a flag."""


def delimited(rows, **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return text.getvalue()


def save_xlsx(path, sheets, merged=()):
    import openpyxl

    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        page = book.create_sheet(name)
        for row in rows:
            page.append([None if cell == "" else cell for cell in row])
    for top, left, bottom, right in merged:
        page.merge_cells(None, top + 1, left + 1, bottom + 1, right + 1)
    book.save(path)
    return path


def save_xls(path, sheets, merged=()):
    import xlwt

    book = xlwt.Workbook()
    for name, rows in sheets.items():
        page = book.add_sheet(name, cell_overwrite_ok=True)
        for top, row in enumerate(rows):
            for left, cell in enumerate(row):
                page.write(top, left, cell)
    for top, left, bottom, right in merged:
        page.merge(top, bottom, left, right)
    book.save(str(path))
    return path


def save_ods(path, sheets, merged=()):
    from odf import opendocument, table, text

    spans = {(t, le): (b - t + 1, r - le + 1) for t, le, b, r in merged}
    book = opendocument.OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        page = table.Table(name=name)
        for top, row in enumerate(rows):
            line = table.TableRow()
            for left, value in enumerate(row or [""]):
                down, across = spans.get((top, left), (1, 1))
                cell = table.TableCell(numberrowsspanned=down, numbercolumnsspanned=across)
                if value != "":
                    cell.setAttribute("valuetype", "string" if isinstance(value, str) else "float")
                    if not isinstance(value, str):
                        cell.setAttribute("value", value)
                    cell.addElement(text.P(text=str(value)))
                line.addElement(cell)
            page.addElement(line)
        book.spreadsheet.addElement(page)
    book.save(str(path))
    return path


WORKBOOKS = {"xlsx": save_xlsx, "xls": save_xls, "ods": save_ods}


def bonds(**columns):
    """Three made-up bond tests."""
    given = {"specimen": ["A", "B", "C"], "study": "Made-up", "load_kn": [10.0, 11.0, 12.0]}
    return pd.DataFrame(given | columns)


class Reader:
    """Reads text, bytes or a file as tests."""

    def __init__(self, folder):
        self.folder = folder

    def file(self, content, name="tests.csv"):
        if isinstance(content, Path | pd.DataFrame):
            return content
        path = self.folder / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    def __call__(self, content, kind="bond", **options):
        return read_tests(self.file(content), kind=kind, options=ReadOptions(**options))

    def row(self, content, kind="bond", **options):
        return self(content, kind, **options).table.iloc[0]

    def refusal(self, content, kind="bond", **options):
        with pytest.raises(Refused) as refused:
            self(content, kind, **options)
        return refused.value

    def why(self, content, kind="bond", **options):
        return str(self.refusal(content, kind, **options))

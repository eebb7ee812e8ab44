"""The column numbers of ASCE's tables. Every row here is made up."""

import pytest

from benchdb.ingest.documents.reading import read_pasted
from benchdb.ingest.options import ReadOptions
from benchdb.ingest.source_to_sheet import open_source
from benchdb.ingest.vocabulary.header_matching import Vocabulary

ROWS = "J1,30,100,12.4\nJ2,30,150,14.9\n"


def sheet_of(source):
    return open_source(source, ReadOptions(), Vocabulary("bond"))[1]


@pytest.mark.parametrize("is_pasted", [False, True])
@pytest.mark.parametrize(
    "header",
    [
        "Specimen (1),fc (MPa) (2),Lb (mm) (3),Load (kN) (4)\n",
        "Specimen,fc (MPa),Lb (mm),Load (kN)\n(1),(2),(3),(4)\n",
        "Specimen,fc (MPa),Lb (mm),Load (kN)\n-1,-2,-3,-4\n",
        "Specimen,fc,Lb,Load\n,(MPa),(mm),(kN)\n(1),(2),(3),(4)\n",
        "Specimen,fc,Lb,Load\n(1),(MPa) (2),(mm) (3),(kN) (4)\n",
    ],
)
def test_column_numbers_are_neither_names_nor_a_specimen(tmp_path, header, is_pasted):
    (path := tmp_path / "made-up.csv").write_text(header + ROWS)
    sheet = sheet_of(read_pasted(header + ROWS).table(1) if is_pasted else path)
    assert [h.title for h in sheet.headers[:4]] == ["Specimen", "fc (MPa)", "Lb (mm)", "Load (kN)"]
    assert sheet.columns[0].values == ["J1", "J2"]
    assert sheet.row_numbers[0] == header.count("\n") + 1
    assert sheet.headers[3].answers_to("Load (kN) (4)")


@pytest.mark.parametrize(
    "header",
    [
        "Specimen,Load (1),Load (2),Load (3)",
        "Specimen,Eq. (2),Eq. (3),Eq. (4)",
        "Specimen (1),fc (2),Lb,Load",
        "Load (1),Load (2),Load (3),Specimen",
    ],
)
def test_other_numbers_in_brackets_stay(tmp_path, header):
    (path := tmp_path / "made-up.csv").write_text(f"{header}\n{ROWS}")
    assert [h.title for h in sheet_of(path).headers] == header.split(",")

"""Tables that are doubted as a whole. The rows are made up."""

from dataclasses import replace

import pytest

from benchdb import ReadOptions, Refused, read_tests
from benchdb.ingest.documents.doubts import with_doubts
from benchdb.ingest.documents.table import Cell, Region, Table

HEADER = ["Specimen", "Note", "Pu (kN)"]
ON_A_PAGE = (Region(1, 0, 0, 1, 1),)


def printed(*rows, regions=ON_A_PAGE):
    cells = tuple(tuple(map(Cell, row)) for row in rows)
    return with_doubts(Table(cells, "Table 4. Made up", 1, regions=regions, document="paper.pdf"))


@pytest.mark.parametrize(
    ("rows", "why"),
    [
        (
            [HEADER, ["J1", "", "12"], ["TABLE 5.", "Made-up sheets", ""]],
            "row 3 looks like a caption",
        ),
        ([HEADER, ["J1 J2 J3", "", "12.1; 13.5; 9"]], "row 2, column 3 holds many numbers"),
        ([HEADER, ["J1", "110-130 140-170 45", "9"]], "row 2, column 2 holds many numbers"),
        ([["Specimen", "Pu (kN)", ""], ["J1", "12", "6"]], "column 3 has no heading"),
        ([["Specimen", "Mode", ""], ["J1", "Cover", "in"], ["J2", "At", "end"]], "no heading"),
        ([HEADER, ["J1", "", "35.2 ±"], ["J2", "", "1.1"]], "ends in a sign"),
        ([["��", "���"], ["�", "1�"]], "garbage"),
    ],
)
def test_cells_that_show_a_misread_structure_doubt_the_table(rows, why):
    assert why in printed(*rows).doubt


@pytest.mark.parametrize(
    "note",
    [
        "50, 100, 150",
        "1 200 000",
        "150 × 300 × 2000",
        "21.4 ± 1.2",
        "Table 3",
        "3 at 150 and 2 at 90",
    ],
)
def test_ordinary_cells_do_not(note):
    assert printed(["", *HEADER[1:]], ["J1", note, "12"], ["J2", "", "13"]).doubt is None


def test_markup_states_its_cells_so_a_missing_heading_is_as_printed():
    assert printed(["Specimen", "Pu (kN)", ""], ["J1", "12", "6"], regions=()).doubt is None


def test_a_doubtful_table_is_refused_once_or_flagged_or_confirmed():
    table = replace(printed(HEADER, ["J1", "", "12"], ["J2", "", "13"]), doubt="it is made up")
    assert len(table.doubts()) == 7
    with pytest.raises(Refused, match="Table 4 is doubtful: it is made up") as refusal:
        read_tests(table, kind="bond")
    assert len(refusal.value.problems) == 1

    accepted = read_tests(table, kind="bond", options=ReadOptions(accept_doubtful=True))
    assert [(flag.row, flag.severity) for flag in accepted.flags] == [
        (0, "suspect"),
        (1, "suspect"),
    ]
    assert table.edited(table.rows()).doubt
    assert not read_tests(table.edited(table.rows(), confirmed=True), kind="bond").flags

"""The text of a whole paper. Every row here is made up."""

import pytest

from benchdb.ingest.documents.reading import read_pasted

SENTENCE = "These words stand for the prose of a paper, as it was saved."
PROSE = f"{SENTENCE}\n" * 8
ROWS = [["Joint", "Lb (mm)", "Pu (kN)"], ["J1", "100", "12.4"], ["J2", "150", "14.9"]]
FORMS = {
    "tabs": "\n".join(map("\t".join, ROWS)),
    "markdown": "|Joint|Lb (mm)|Pu (kN)|\n|---|---|---|\n|J1|100|12.4|\n|J2|150|**14.9**|",
    "aligned": "Joint   Lb (mm)   Pu (kN)\n\n J1       100      12.4\n J2       150      14.9",
    "tight header": "Joint Lb (mm) Pu (kN)\nJ1       100     12.4\nJ2       150     14.9",
    "spaces": "\n".join(map(" ".join, ROWS)),
    "commas": "\n".join(map(",".join, ROWS)),
}


@pytest.mark.parametrize("form", FORMS)
def test_captioned_tables_are_found_among_prose(form):
    parts = (f"{PROSE}\nTable {n}. Made up\n{FORMS[form]}\n\n" for n in (1, 2))
    document = read_pasted("Table 1. Made up\n\nTable 2. Made up\n\n" + "".join(parts) + PROSE)
    assert [(t.caption, t.rows(), t.doubt) for t in document.tables] == [
        ("Table 1. Made up", ROWS, None),
        ("Table 2. Made up", ROWS, None),
    ]


def test_captions_may_stand_below():
    text = PROSE + "".join(f"\n{FORMS['tabs']}\n\nTable {n}. Made up\n" for n in (1, 2))
    assert [table.caption[:7] for table in read_pasted(text).tables] == ["Table 1", "Table 2"]


def test_a_converted_manuscript_has_line_numbers_and_formulas():
    [table] = read_pasted(
        f"{PROSE}$$a & b \\\\ c$$\n{PROSE}\n58 **Table 3.** Made up\n59 and more\n\n"
        "Beam\t$F_{max}$ [kN]\nB_1\t28<sup>1</sup>\n\n60\n"
    ).tables
    assert table.caption == "Table 3. Made up and more"
    assert table.rows() == [["Beam", "Fmax [kN]"], ["B_1", "28¹"]]


def test_a_table_beside_a_column_of_prose():
    left = [SENTENCE, "", "Table 1. Made up", *FORMS["aligned"].splitlines(), "", SENTENCE]
    [table] = read_pasted("\n".join(f"{line:66}{SENTENCE}" for line in left)).tables
    assert (table.rows(), table.doubt) == (ROWS, None)


@pytest.mark.parametrize("text", [PROSE, f"{SENTENCE}\n{SENTENCE}", f"Table 1. Made up\n{PROSE}"])
def test_prose_is_no_table(text):
    assert not read_pasted(text).tables


def test_a_table_of_one_cell_to_a_line_is_named_and_not_guessed():
    document = read_pasted(f"{PROSE}Table 2. Made up\nJoint\n\nPu (kN)\n\nJ1\nJ2\n\n12.4\n14.9")
    assert not document.tables
    assert document.notices[0].startswith("Table 2 has a caption, but no rows")


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        (f"{FORMS['aligned']}\n\fJournal 12\n\n J3       200      15.6", "further down"),
        (f"{FORMS['aligned']}\n anchored\n J3       200      15.6", "several lines"),
        (f"{FORMS['aligned']}\n anchored", "directly beneath"),
        ("Joint\tLb\tPu\tS\n\tJ1\t100\t12.4\nJ2\t150\t14.9\t1", "row 2 seems to be shifted"),
    ],
)
def test_what_is_unsure_is_doubted(rows, said):
    [table] = read_pasted(f"{PROSE}\nTable 1. Made up\n{rows}\n\n{PROSE}").tables
    assert said in table.doubt


def test_a_pasted_table_with_wordy_rows_is_not_prose():
    lines = [f"B{n},1{n},it failed at the end of the plate with a loud noise" for n in range(5)]
    [table] = read_pasted("\n".join(["Beam,P,Note", *lines])).tables
    assert table.shape == (6, 3)

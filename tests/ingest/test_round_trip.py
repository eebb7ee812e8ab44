"""What is exported comes back as it was, and templates can be filled in."""

import csv
import io

import openpyxl
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from benchdb._util.table_files import write_table
from benchdb._util.table_text import render
from benchdb.fields import KINDS, MEASURED, fields_of
from benchdb.ingest.export import export_specimens
from benchdb.ingest.options import ReadOptions
from benchdb.ingest.pipeline import ingest
from benchdb.ingest.refusal import Refused
from benchdb.ingest.templates import template
from tests.ingest.samples import bonds

SUFFIXES = ("csv", "tsv", "json", "xlsx")
AWKWARD = ["007", "NA", "1E3", "=1+1", "-", "'", "'=1", "''+x", "@a", 'a "b", c;\nd', "1,250", "梁"]


@pytest.fixture
def awkward(db):
    size = len(AWKWARD)
    table = pd.DataFrame(
        {
            "specimen": AWKWARD,
            "study": [None, *AWKWARD[1:]],
            "note": AWKWARD,
            "moment_knm": [0.1 + 0.2, 1.125, 1e-7, *(n / 7 for n in range(1, size - 2))],
            "anchored": [True, False, None] * (size // 3),
            "fcu (MPa)": [50, None] * (size // 2),
            "a": "700",
            "=Lab": AWKWARD,
            "Dataset": "train",
        }
    )
    ingest(db, table, kind="flexure", dataset="007", options=ReadOptions(columns={"a": "extra"}))
    return export_specimens(db, "flexure")


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_an_export_goes_back_in_unchanged(db, awkward, tmp_path, suffix):
    assert awkward["=Lab"].tolist() == AWKWARD
    assert list(awkward)[-4:] == ["extra:fcu (MPa)", "extra:a", "=Lab", "extra:Dataset"]
    file = tmp_path / f"export.{suffix}"
    write_table(awkward, file)
    assert ingest(db, file, kind="flexure").unchanged == len(AWKWARD)
    ingest(db, file, kind="flexure", dataset="copy")
    copy = export_specimens(db, "flexure", ["copy"])
    pd.testing.assert_frame_equal(copy.assign(dataset="007"), awkward, check_exact=True)


def test_exported_text_cannot_run_as_a_formula(awkward):
    cells = [cell for row in csv.reader(io.StringIO(render(awkward, "csv"))) for cell in row]
    assert "'=1+1" in cells
    assert not [cell for cell in cells if cell.startswith(("=", "+", "-", "@"))]


TEXT = st.text(max_size=8) | st.text("'=-\" ,;\t\r\n\xa0_x0", max_size=5)


@pytest.mark.slow
@settings(max_examples=12, deadline=None, derandomize=True, suppress_health_check=list(HealthCheck))
@given(name=TEXT, text=TEXT, header=TEXT, load=st.floats(1e-300, 1e4))
def test_any_text_and_number_come_back(read, name, text, header, load):
    columns = {"specimen": f"{name}S", "study": text, "note": text, "load_kn": load}
    first = read(pd.DataFrame([columns | {f"{header}é1": text}]))
    for suffix in SUFFIXES:
        write_table(first.table.join(first.extras), file := read.folder / f"export.{suffix}")
        second = read(file)
        pd.testing.assert_frame_equal(second.table, first.table, check_exact=True)
        assert second.extras.to_dict() == first.extras.to_dict()


def test_an_export_of_several_datasets(db):
    ingest(db, bonds(), kind="bond", dataset="one")
    ingest(db, bonds(load_kn=20), kind="bond", dataset="two")
    both = export_specimens(db, "bond")
    assert ingest(db, both, kind="bond").unchanged == 6
    assert ingest(db, both.assign(fc_mpa=30), kind="bond").datasets == ("one", "two")
    with pytest.raises(Refused, match="leave out --dataset"):
        ingest(db, both, kind="bond", dataset="all")
    ingest(db, both.iloc[[0, 4]], kind="bond", dataset="all")
    assert export_specimens(db, "bond", ["all"])["from_dataset"].tolist() == ["one", "two"]


@pytest.mark.parametrize("kind", KINDS)
def test_a_filled_template_is_read_as_typed(read, tmp_path, kind):
    names = template(kind).decode().strip().split(",")
    assert sorted(names) == sorted(field.name for field in fields_of(kind))
    book = openpyxl.load_workbook(io.BytesIO(template(kind, style="xlsx")))
    page = book["Tests"]
    assert [cell.value for cell in page[1]] == names
    assert all(cell.comment for cell in page[1])
    assert page.cell(2, names.index("fc_mpa") + 1).value == "MPa"
    assert '"EB,NSM,none"' in [rule.formula1 for rule in page.data_validations.dataValidation]
    typed = {"specimen": "007", MEASURED[kind]: 12.5, "technique": "NSM"}
    page.append([typed.get(name) for name in names])
    book.save(tmp_path / "filled.xlsx")
    assert read.row(tmp_path / "filled.xlsx", kind).dropna().to_dict() == typed

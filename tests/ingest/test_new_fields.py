"""Adding a field to the catalogue must not stop an existing file from being imported."""

import json
from pathlib import Path

import pytest

from benchdb.fields import CATALOGUE, KINDS, Field, fields_of
from benchdb.ingest.vocabulary.header_matching import vocabulary

MADE_UP_FIELDS = (
    Field(
        "glue_modulus_gpa",
        "Glue modulus",
        "Made up.",
        unit="GPa",
        symbol="E_z",
        aliases=("glue stiffness", "Efm", "Ef"),
        maximum=50,
    ),
    Field("curing", "Curing", "Made up.", type="choice", choices=("air", "water")),
)


@pytest.fixture
def add_fields(monkeypatch):
    """A function that adds the made-up fields, as a contributor who omits `added_in` would."""

    def add():
        for field in MADE_UP_FIELDS:
            monkeypatch.setitem(CATALOGUE, field.name, field)
        vocabulary.cache_clear()

    yield add
    vocabulary.cache_clear()


@pytest.mark.parametrize("kind", KINDS)
def test_each_field_declares_the_release_that_added_it(kind):
    files = (Path(__file__).parents[1] / "releases").glob("*/interface.json")
    releases = [json.loads(file.read_text("utf-8"))[f"fields: {kind}"] for file in files]
    assert releases
    for field in fields_of(kind):
        # No release removes a field, so those that lack it are the earliest.
        first = 1 + sum(field.name not in released for released in releases)
        allowed = {first} if first <= len(releases) else {first, float("inf")}
        assert field.release(kind) in allowed, (
            f"In benchdb/fields, give {field.name} added_in={first}; "
            f'or added_in={{"{kind}": {first}, ...}} if its kinds differ.'
        )


@pytest.mark.parametrize("default_units", [False, True])
@pytest.mark.parametrize(
    ("headers", "cells"),
    [
        ("Ez", "3.2"),
        ("ez", "3.2"),
        ("glue stiffness", "3.2"),
        ("Ez (mm)", "3.2"),
        ("Ez (furlongs)", "3.2"),
        ("Ez (GPa)", "3200"),
        ("Ez (GPa)", "soft"),
        ("Ez (GPa),E_z (GPa)", "3.2,4.1"),
        ("glue_modulus_gpa", "0"),
        ("curing", "28 days"),
    ],
)
def test_a_column_that_was_an_extra_stays_one(read, add_fields, headers, cells, default_units):
    content = f"Specimen,Pu (kN),{headers}\nMade-up-1,12.5,{cells}\n"
    kept = dict(zip(headers.split(","), cells.split(","), strict=True))
    assert read(content, default_units=default_units).extras.iloc[0].to_dict() == kept
    add_fields()
    reading = read(content, default_units=default_units)
    assert reading.extras.iloc[0].to_dict() == kept
    assert reading.table.iloc[0].dropna().to_dict() == {"specimen": "Made-up-1", "load_kn": 12.5}


@pytest.mark.parametrize("header", ["Ef (GPa)", "Efm (GPa)"])
def test_a_new_field_takes_no_spelling_from_an_older_one(read, add_fields, header):
    add_fields()
    assert read.row(f"specimen,load_kn,{header}\nMade-up-1,12.5,40\n")["frp_modulus_gpa"] == 40


def test_a_new_field_is_read_where_its_column_is_clear_or_mapped(read, add_fields):
    add_fields()
    row = read.row("specimen,load_kn,Ez (MPa),curing\nMade-up-1,12.5,3200,air\n")
    assert (row["glue_modulus_gpa"], row["curing"]) == (3.2, "air")
    content = "specimen,load_kn,Ez\nMade-up-1,12.5,soft\n"
    assert "not a number" in read.why(content, columns={"Ez": "glue_modulus_gpa"})


def test_an_export_of_the_last_release_is_read_as_it_was(read, add_fields):
    names = [field.name for field in fields_of("shear")] + ["Ez (GPa)"]
    given = {"specimen": "Made-up-1", "frp_shear_kn": "40", "corner_radius_mm": "20"}
    cells = [(given | {"Ez (GPa)": "3.2"}).get(name, "") for name in names]
    add_fields()
    reading = read(f"{','.join(names)}\n{','.join(cells)}\n", "shear")
    assert reading.table["corner_radius_mm"].tolist() == [20]
    assert reading.extras.to_dict("list") == {"Ez (GPa)": ["3.2"]}

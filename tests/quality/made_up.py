"""Made-up specimens that no rule objects to, for tests to spoil."""

import pandas as pd

from benchdb.fields import fields_of
from benchdb.ingest.pipeline import ingest
from benchdb.quality.review import list_duplicates, list_flags, list_standing

_FRP = {
    "specimen": "B1",
    "study": "Alpha 2001",
    "technique": "EB",
    "fc_mpa": 30.0,
    "frp_width_mm": 100.0,
    "frp_thickness_mm": 0.2,
    "frp_modulus_gpa": 230.0,
    "frp_strength_mpa": 3000.0,
}
SOUND = {
    # The strip breaks at 100 × 0.2 × 3000 = 60 kN.
    "bond": _FRP | {"load_kn": 21.3, "bond_length_mm": 200.0, "concrete_width_mm": 150.0},
    # The concrete alone carries at least √30/12 × 150 × 250 = 17.1 kN.
    "shear": _FRP
    | {
        "frp_shear_kn": 41.2,
        "total_shear_kn": 120.5,
        "scheme": "U",
        "web_width_mm": 150.0,
        "height_mm": 300.0,
        "depth_mm": 250.0,
        "frp_spacing_mm": 200.0,
        "frp_angle_deg": 90.0,
    },
    # Upper bound 1.1 (400 × 500 × 250 + 20 × 3000 × 300) = 74.8 kNm. Without FRP the stress block
    # is 200,000/(0.85 × 30 × 200) = 39.2 mm deep, and the capacity 200 × 0.2304 = 46.08 kNm.
    "flexure": _FRP
    | {
        "moment_knm": 58.3,
        "failure_mode": "ic-debonding",
        "width_mm": 200.0,
        "height_mm": 300.0,
        "depth_mm": 250.0,
        "span_mm": 3000.0,
        "shear_span_mm": 1000.0,
        "steel_area_mm2": 400.0,
        "steel_yield_mpa": 500.0,
    },
}


def table(kind, rows):
    frame = pd.DataFrame([SOUND[kind] | {"dataset": "one"} | row for row in rows])
    types = {field.name: float if field.is_numeric else "str" for field in fields_of(kind)}
    return frame.reindex(columns=["dataset", *types]).astype(types)


def add(db, *changes, kind="flexure", dataset="one", **options):
    """Import a sound specimen for each dict of changes."""
    rows = pd.DataFrame([SOUND[kind] | change for change in changes])
    return ingest(db, rows, kind=kind, dataset=dataset, **options)


def flags_of(db):
    return set(list_flags(db)[["code", "severity"]].itertuples(index=False, name=None))


def groups_of(db):
    """Each group as a list of "dataset/specimen", in the order of rank."""
    table = list_duplicates(db)
    labels = table["dataset"] + "/" + table["specimen"]
    return sorted(list(members) for _, members in labels.groupby(table["group"]))


def row_of(db, dataset="one", specimen="B1"):
    table = list_standing(db, datasets=[dataset])
    return table[table["specimen"] == specimen].iloc[0]

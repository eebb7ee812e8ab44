"""Read the source ``yang-flexure``: intermediate-crack debonding and FRP rupture in flexure.

This reader refers to rows by the compiler's own "No." column.
"""

import numpy as np

from benchdb.sources.compilation import Compilation, matlab_cells, numbers, texts

COLUMNS = (
    *("No.", "Reference", "Specimen", "b", "h", "bf", "tf", "a", "B", "L", "d", "d'", "fc'"),
    *("Es", "fys", "As", "Es'", "fy'", "As'", "ta", "Type", "Efrp", "ffrp", "tfrp", "bfrp"),
    *("Vexp", "M", "Type of test", "fail mode"),
)

_NUMBERS = {
    "moment_knm": "M",
    "width_mm": "b",
    "height_mm": "h",
    "depth_mm": "d",
    "span_mm": "L",
    "shear_span_mm": "B",
    "plate_end_distance_mm": "a",
    "fc_mpa": "fc'",
    "steel_area_mm2": "As",
    "steel_yield_mpa": "fys",
    "steel_modulus_gpa": "Es",
    "top_steel_area_mm2": "As'",
    "adhesive_thickness_mm": "ta",
    "frp_width_mm": "bfrp",
    "frp_thickness_mm": "tfrp",
    "frp_modulus_gpa": "Efrp",
    "frp_strength_mpa": "ffrp",
}
_FLANGE = {"flange_width_mm": "bf", "flange_thickness_mm": "tf"}
_TOP_STEEL = {
    "top_steel_depth_mm": "d'",
    "top_steel_yield_mpa": "fy'",
    "top_steel_modulus_gpa": "Es'",
}
_MATERIALS = {"C": "CFRP", "G": "GFRP", "A": "AFRP", "CG": "CFRP/GFRP"}
_MODES = {"IC": "ic-debonding", "rupture": "frp-rupture"}
_LOADINGS = {
    "3.p.b.t.": "3-point",
    "4.p.b.t.": "4-point",
    "6.p.b.t.": "multi-point",
    "10.p.b.t.": "multi-point",
    "c.b.t.": "cantilever",
}


def read(content: bytes) -> Compilation:
    """Convert the MATLAB file's content to the catalogue's columns, and flag its known faults."""
    cells = matlab_cells(content, COLUMNS)
    tests = Compilation(cells, "yang-flexure")
    table = tests.table
    table["specimen"] = texts(cells["Specimen"])
    table["study"] = texts(cells["Reference"]).ffill()
    table["failure_mode"] = texts(cells["fail mode"]).map(_MODES)
    table["loading"] = texts(cells["Type of test"]).map(_LOADINGS)
    fibre, _, process = (column for _, column in texts(cells["Type"]).str.partition("-").items())
    table["frp_material"] = fibre.map(_MATERIALS)
    table["frp_process"] = process.map({"W": "wet-layup", "P": "pultruded"})
    table["frp_shape"] = process.map({"W": "sheet", "P": "strip"})

    tests.take(_NUMBERS | _FLANGE | _TOP_STEEL)
    # The file fills these cells even for a beam that has no flange or no top bars.
    table.loc[table["flange_thickness_mm"] == 0, list(_FLANGE)] = np.nan
    table.loc[table["top_steel_area_mm2"] == 0, list(_TOP_STEEL)] = np.nan
    tests.keep("No.", "Vexp")

    _correct_studies(tests)
    _check_geometry(tests)
    _check_strengthening(tests)
    tests.make_names_unique()
    return tests


def _correct_studies(tests: Compilation) -> None:
    """Correct the study of rows that have no reference and are unlike the beams above them."""
    number, study = numbers(tests.cells["No."]), tests.table["study"]
    unreferenced = (
        (number.between(4, 7), "Unattributed (yang-flexure Nos. 4-7)", "no other study's"),
        (number == 323, study.where(number == 132).ffill(), "those of Nos. 132-136"),
    )
    for where, name, whose in unreferenced:
        message = (
            "The row has no reference and is unlike the beams above it: its section and materials "
            f"are {whose}."
        )
        tests.correct(where, "study", name, "inferred-study", "info", message)
        tests.assume(where, "study")


def _check_geometry(tests: Compilation) -> None:
    table = tests.table
    tests.correct(
        table["plate_end_distance_mm"] == 0,
        "plate_end_distance_mm",
        None,
        "zero-as-unknown",
        "info",
        "A plate-end distance of 0 may mean unknown, and is stored as unknown.",
    )
    spread = table["loading"] == "multi-point"
    tests.assume(spread, "shear_span_mm")
    tests.flag(
        spread,
        "equivalent-shear-span",
        "info",
        "With several loads, the shear span given is the moment over the support reaction.",
        field="shear_span_mm",
    )
    from_shear = numbers(tests.cells["Vexp"]) * table["shear_span_mm"] / 1000
    tests.flag(
        ~np.isclose(from_shear, table["moment_knm"], rtol=0.01),
        "shear-not-used",
        "info",
        "Vexp is blank or does not give this moment. The moment is the file's M.",
    )


def _check_strengthening(tests: Compilation) -> None:
    table = tests.table
    thickness = table["frp_thickness_mm"]
    # The rounded rows are those that do not say how the FRP was made. Up to 0.4 mm, the error
    # can exceed a tenth of the thickness.
    tests.flag(
        table["frp_process"].isna()
        & (thickness < 0.45)
        & np.isclose(thickness, thickness.round(1)),
        "rounded-thickness",
        "suspect",
        "The sheet's thickness seems rounded to 0.1 mm, so it may be out by 0.05 mm.",
        field="frp_thickness_mm",
    )
    tests.flag(
        table["specimen"].str.contains(r"[1-9]U"),
        "possible-anchorage",
        "suspect",
        "The name suggests U-wraps, but the file does not say which beams were anchored.",
        field="anchored",
    )

"""Read the source ``salahat-cover``: beams that failed by separation of the concrete cover.

The file gives failure loads in N. They are converted to moments, assuming four-point bending.
"""

import numpy as np

from benchdb.sources.compilation import Compilation, numbers, texts, workbook_cells

_NUMBERS = {
    "width_mm": "B_mm",
    "height_mm": "H_mm",
    "depth_mm": "d_mm",
    "span_mm": "L_mm",
    "shear_span_mm": "a_mm",
    "fc_mpa": "fc_MPa",
    "steel_area_mm2": "As_mm2",
    "steel_yield_mpa": "Fy_MPa",
    "top_steel_area_mm2": "Asc_mm2",
    "top_steel_depth_mm": "dc_mm",
    "stirrup_spacing_mm": "S_mm",
    "stirrup_yield_mpa": "fyt_MPa",
    "frp_width_mm": "bf_mm",
    "frp_thickness_mm": "tf_mm",
    "frp_strength_mpa": "ffu_MPa",
}
_MODULI = {
    "concrete_modulus_gpa": "Ec_MPa",
    "steel_modulus_gpa": "Es_MPa",
    "frp_modulus_gpa": "Ef_MPa",
}

# Row numbers in the sheet. A pair is a range, with both ends included.
_LOAD_IS_SHEAR = (50, 59)
_THICKNESS_TOO_SMALL = (40, 41)
_INTERMEDIATE_CRACK_ELSEWHERE = ((12, 14), 16, (31, 34))


def read(content: bytes) -> Compilation:
    """Convert the Excel file's content to the catalogue's columns, and flag its known faults."""
    cells = workbook_cells(content, "CCD-database")
    tests = Compilation(cells, "salahat-cover")
    table = tests.table
    table["specimen"] = texts(cells["AuthorReference"])
    table["study"] = texts(cells["Author"])
    table["failure_mode"] = "cover-separation"
    tests.take(_NUMBERS)
    tests.take(_MODULI, divide_by=1000)
    table.loc[table["top_steel_area_mm2"] == 0, "top_steel_depth_mm"] = np.nan
    tests.keep("Id_in_database", "failure_load_N", "Av_mm2", "n", "Lp_mm", "df_mm", "ap_mm")

    _moment_from_load(tests)
    _plate_geometry(tests)
    tests.correct(
        np.isclose(table["concrete_modulus_gpa"], 4.7 * np.sqrt(table["fc_mpa"]), rtol=1e-3),
        "concrete_modulus_gpa",
        None,
        "computed-value",
        "info",
        "The file's E_c is 4700·√f_c and not a measurement, so it is stored as unknown.",
    )
    tests.flag(
        tests.rows(*_INTERMEDIATE_CRACK_ELSEWHERE),
        "disputed-mode",
        "suspect",
        "yang-flexure gives intermediate-crack debonding for this beam.",
        field="failure_mode",
    )
    tests.make_names_unique()
    return tests


def _moment_from_load(tests: Compilation) -> None:
    """Set M = P a/2 from the load P and shear span a, or M = P a where P is the shear force."""
    table = tests.table
    load = numbers(tests.cells["failure_load_N"])
    table["loading"] = "4-point"
    tests.assume(True, "loading")
    table["moment_knm"] = load / 2 * table["shear_span_mm"] / 1e6
    is_shear = tests.rows(_LOAD_IS_SHEAR)
    tests.flag(
        ~is_shear,
        "moment-from-load",
        "info",
        "The moment is half the total load (in N) times the shear span.",
        field="moment_knm",
        original=load,
    )
    tests.correct(
        is_shear,
        "moment_knm",
        2 * table["moment_knm"],
        "load-is-shear",
        "info",
        "This study's load is taken as the shear, which doubles the moment: as a total load it "
        "would be far below what the beams carry without FRP.",
    )
    tests.assume(is_shear, "moment_knm")


def _plate_geometry(tests: Compilation) -> None:
    """Set the plate's total thickness, and its distance from the support, (L − Lp)/2."""
    table, cells = tests.table, tests.cells
    plies = numbers(cells["n"])
    tests.correct(
        plies > 1,
        "frp_thickness_mm",
        (plies * table["frp_thickness_mm"]).round(6),
        "plies",
        "info",
        "The file gives one ply's thickness, here multiplied by the number of plies.",
    )
    too_thin = tests.rows(_THICKNESS_TOO_SMALL)
    tests.correct(
        too_thin,
        "frp_thickness_mm",
        (10 * table["frp_thickness_mm"]).round(6),
        "corrected-thickness",
        "suspect",
        "The thickness is taken as ten times the file's, as njfu-flexure has it for this beam.",
    )
    tests.assume(too_thin, "frp_thickness_mm")

    table["plate_end_distance_mm"] = ((table["span_mm"] - numbers(cells["Lp_mm"])) / 2).round(6)
    tests.correct(
        table["plate_end_distance_mm"] == 0,
        "plate_end_distance_mm",
        None,
        "zero-as-unknown",
        "info",
        "The file makes the plate as long as the span, where yang-flexure ends this study's plates "
        "20 to 40 mm short of the support. The distance is stored as unknown.",
    )

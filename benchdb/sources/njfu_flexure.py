"""Read the source ``njfu-flexure``: flexural tests of beams, with every failure mode.

The file states no units. They are taken as mm, MPa, GPa and kNm.
"""

import unicodedata

import numpy as np
import pandas as pd

from benchdb.sources.compilation import Compilation, Span, texts, workbook_cells

_NUMBERS = {
    "moment_knm": "M_u",
    "width_mm": "b",
    "height_mm": "h",
    "depth_mm": "d",
    "span_mm": "L0",
    "shear_span_mm": "a",
    "fc_mpa": "f_c'",
    "fct_mpa": "f_t",
    "steel_area_mm2": "A_s",
    "steel_yield_mpa": "f_y",
    "steel_modulus_gpa": "E_s",
    "top_steel_area_mm2": "A_s'",
    "top_steel_yield_mpa": "f_y'",
    "top_steel_modulus_gpa": "E_s'",
    "frp_width_mm": "b_f",
    "frp_thickness_mm": "t_f",
    "frp_area_mm2": "A_f",
    "frp_modulus_gpa": "E_f",
    "frp_strength_mpa": "f_fu",
}
_MATERIAL = "FRP type(C=CFRP,G=GFRP)"
_MODE = "Failure mode (CC = Conc. Crush; FR = FRP Rupture .)"
_CITATION_KEY, _CITATION = "28", "29"  # columns AB and AC: a separate list of references

_MATERIALS = {"C": "CFRP", "G": "GFRP", "A": "AFRP", "B": "BFRP"}
_MODES = {
    "IC": "ic-debonding",
    "PE": "end-debonding",
    "FR": "frp-rupture",
    "CC": "concrete-crushing",
}

# Rows whose moment differs by over 5 % from that of the same beam in yang-flexure or salahat-cover.
_DISPUTED_MOMENTS: tuple[Span, ...] = (
    *((7, 11), 31, (62, 63), (66, 67), (159, 165), (170, 172), 219, (342, 344), (346, 347)),
    *((364, 383), 414, 416, 419, (503, 510), (512, 519), 614),
)
_FASTENED = (489, 494)


def read(content: bytes) -> Compilation:
    """Convert the Excel file's content to the catalogue's columns, and flag its known faults."""
    cells = workbook_cells(content, "Sheet1")
    tests = Compilation(cells, "njfu-flexure")
    table = tests.table
    table["specimen"] = texts(cells["Specimen ID"])
    table["study"], table["citation"] = _references(cells)
    table["failure_mode"] = texts(cells[_MODE]).map(_MODES)
    table["frp_material"] = texts(cells[_MATERIAL]).map(_MATERIALS)
    table["anchored"] = texts(cells["Anchor"]).map({"Y": True, "N": False})
    tests.take(_NUMBERS)
    table.loc[texts(cells["A_s'"]) == "-", "top_steel_area_mm2"] = 0.0
    table["original Year"] = texts(cells["Year"]).ffill()

    tests.correct(
        np.isclose(table["fct_mpa"], 0.3 * table["fc_mpa"] ** (2 / 3), rtol=0.005),
        "fct_mpa",
        None,
        "computed-value",
        "info",
        "The file's f_t is 0.3·f_c^(2/3) and not a measurement, so it is stored as unknown.",
    )
    tests.flag(
        table["frp_material"].isna(),
        "unknown-code",
        "info",
        "The file does not explain this letter for the FRP type; the names suggest hybrids.",
        field="frp_material",
        original=cells[_MATERIAL],
    )
    tests.flag(
        tests.rows(*_DISPUTED_MOMENTS),
        "disputed-moment",
        "suspect",
        "Another compilation's moment for this beam differs by more than 5 %.",
        field="moment_knm",
    )
    tests.flag(
        tests.rows(_FASTENED),
        "possibly-not-bonded",
        "suspect",
        "The cited paper's title says that its FRP was mechanically fastened.",
        field="technique",
    )
    tests.make_names_unique()
    return tests


def _references(cells: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
    """Return each row's stated study and citation, from merged cells like "Author (2001)[16]"."""
    merged = texts(cells["Reference"]).ffill()
    # NFKC turns Chinese full-width brackets and commas into plain ones.
    parts = merged.map(lambda name: unicodedata.normalize("NFKC", name)).str.extract(
        r"(?P<study>.*?)\s*(?P<key>\[\d+\])$"
    )
    citations = dict(zip(texts(cells[_CITATION_KEY]), texts(cells[_CITATION]), strict=True))
    study = parts["study"].str.replace(r"\s*\(\s*(\d{4})\s*\)", r" \1", regex=True)
    return study, parts["key"].map(citations)

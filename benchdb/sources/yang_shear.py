"""Read the source ``yang-shear``: beams strengthened in shear with externally bonded FRP.

The file's "No." column restarts and repeats, so this reader uses the sheet's row numbers.
"""

from itertools import pairwise

import numpy as np
import pandas as pd

from benchdb.sources.compilation import Compilation, matlab_cells, numbers, texts

COLUMNS = (
    *("No.", "Reference", "Specimens", "f'c", "bw", "h", "d", "dfrp", "dfrp,t", "Section", "s"),
    *("s/d", "Bar type", "D", "Ss", "Es", "fy", "rs%", "FRP type", "Configuration", "Form", "Ef"),
    *("tf", "ff", "Wf", "Sf", "hf,e", "b", "q", "Vtotal", "Vf", "ef"),
)

_NUMBERS = {
    "frp_shear_kn": "Vf",
    "total_shear_kn": "Vtotal",
    "fc_mpa": "f'c",
    "web_width_mm": "bw",
    "height_mm": "h",
    "depth_mm": "d",
    "shear_span_mm": "s",
    "frp_top_mm": "dfrp,t",
    "frp_thickness_mm": "tf",
    "frp_strength_mpa": "ff",
    "frp_width_mm": "Wf",
    "frp_spacing_mm": "Sf",
    "frp_angle_deg": "b",
    "crack_angle_deg": "q",
}
_STIRRUPS = {"stirrup_diameter_mm": "D", "stirrup_spacing_mm": "Ss", "stirrup_yield_mpa": "fy"}

# The columns that usually stay constant within one study.
_STUDY_TRAITS = ("f'c", "bw", "h", "d", "Section", "Ef", "ff", "Form")
_MISSPELT = {"Khallifa": "Khalifa", "Loitta": "Liotta"}

_DOUBLED = (65, (180, 189))
_LAMINATE_THICKNESS = ((199, 208), (281, 290))


def read(content: bytes) -> Compilation:
    """Convert the MATLAB file's content to the catalogue's columns, and flag its known faults."""
    cells = matlab_cells(content, COLUMNS)
    tests = Compilation(cells, "yang-shear")
    table = tests.table
    table["specimen"] = texts(cells["Specimens"])
    table["scheme"] = texts(cells["Form"]).map({"Side": "side", "U": "U", "W": "wrap"})
    table["frp_shape"] = texts(cells["Configuration"]).str.lower()
    table["frp_material"] = texts(cells["FRP type"]).replace("C/GFRP", "CFRP/GFRP")
    tests.take(_NUMBERS | _STIRRUPS)
    tests.take({"frp_modulus_gpa": "Ef"}, divide_by=1000)
    # dfrp is the depth of the FRP's lower edge; hf,e is a design code's effective height.
    table["frp_height_mm"] = (numbers(cells["dfrp"]) - table["frp_top_mm"]).round(6)
    tests.keep("No.", "Section", "s/d", "Bar type", "Es", "rs%", "hf,e")

    _assign_studies(tests)
    _clear_placeholders(tests)
    _flag_known_faults(tests)
    tests.make_names_unique()
    return tests


def infer_studies(references: pd.Series, traits: pd.DataFrame) -> pd.Series:
    """Infer each row's study, where a reference is written once, anywhere in its block of rows.

    Between two references, the next block starts at the row where the most ``traits`` change. In a
    tie the later row is chosen, as if the second reference were on its block's first row.

    Args:
        references: The reference on each row, or unknown. The index is consecutive row numbers.
        traits: Columns that usually stay constant within one study, with the same index.

    Returns:
        The reference for every row.
    """
    changes = (traits != traits.shift()).sum(axis="columns")
    named = references.dropna()
    starts = [
        changes.loc[above + 1 : below][::-1].idxmax() for above, below in pairwise(named.index)
    ]
    first_rows = [references.index[0], *starts]
    return pd.Series(named.to_numpy(), first_rows).reindex(references.index).ffill()


def _assign_studies(tests: Compilation) -> None:
    references = texts(tests.cells["Reference"])
    # A cell in brackets is the second line of the reference above it.
    references = references.mask(references.str.startswith("(", na=False))
    traits = tests.cells[list(_STUDY_TRAITS)].apply(texts)
    study = tests.table["study"] = infer_studies(references, traits)
    tests.assume(references.isna(), "study")
    tests.flag(
        references.isna(),
        "inferred-study",
        "info",
        "The reference stands on another row: the block's edges are inferred from changes of "
        "section and material.",
        field="study",
    )
    respelt = study.replace(_MISSPELT, regex=True)
    message = "The author is spelt as elsewhere in the file, so that the study is one study."
    tests.correct(respelt != study, "study", respelt, "respelt-study", "info", message)


def _clear_placeholders(tests: Compilation) -> None:
    """Store assumed values and placeholders as unknown, and mark the beams without stirrups."""
    table = tests.table
    tests.correct(
        True,
        "crack_angle_deg",
        None,
        "assumed-crack-angle",
        "info",
        "The file's crack angle looks assumed (nearly all are 45°), so it is stored as unknown.",
    )
    tests.correct(
        ~(table["frp_shear_kn"] > 0),
        "frp_shear_kn",
        None,
        "no-result",
        "info",
        "The file gives no V_f (0 or NA), so the beam is scored but has no ratio.",
    )
    # The compiler's own program reads no stirrups unless the bar type is deformed or round.
    no_stirrups = ~texts(tests.cells["Bar type"]).isin(["D", "R"])
    table["web_steel_ratio"] = np.where(no_stirrups, 0.0, np.nan)
    for field in _STIRRUPS:
        table[field] = table[field].replace(0, np.nan)
        message = "The bar type says that the shear span has no stirrups, so this is not stored."
        tests.correct(
            no_stirrups & table[field].notna(), field, None, "no-stirrups", "info", message
        )


def _flag_known_faults(tests: Compilation) -> None:
    table = tests.table
    tests.flag(
        tests.rows(*_DOUBLED),
        "doubled-result",
        "suspect",
        "V_f seems doubled: in the study's other beams it is the total less a constant reference "
        "shear, and here it is about twice that.",
        field="frp_shear_kn",
    )
    tests.flag(
        tests.rows(*_LAMINATE_THICKNESS),
        "possible-laminate-thickness",
        "suspect",
        "Plies of 2 mm come with a dry fibre's modulus and strength, which may overstate the FRP.",
        field="frp_thickness_mm",
    )
    tests.flag(
        tests.rows(*_LAMINATE_THICKNESS),
        "possible-repeat",
        "suspect",
        "Rows 199-208 and 281-290 seem to be the same ten beams, their results a factor apart.",
    )
    tests.flag(
        table["shear_span_mm"].diff() == 1,
        "counted-span",
        "info",
        "The shear span is 1 mm more than in the row above, as when a spreadsheet fills a series.",
        field="shear_span_mm",
    )

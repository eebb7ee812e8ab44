"""Read the source ``li-bond``: lap-shear bond tests of externally bonded FRP.

The file names neither specimens nor studies, so each specimen is named after its row.
"""

from benchdb.sources.compilation import Compilation, workbook_cells

_NUMBERS = {
    "load_kn": "Pu",
    "concrete_width_mm": "bc",
    "fc_mpa": "fc",
    "frp_modulus_gpa": "Ef",
    "frp_thickness_mm": "tf",
    "frp_width_mm": "bf",
    "bond_length_mm": "lf",
}

# Ranges of rows that repeat the sizes and loads of other rows, with a different concrete strength.
_REPEATED_ROWS = ((2, 5), (39, 42), 33, (36, 37), (165, 167), (119, 130), (483, 583))


def read(content: bytes) -> Compilation:
    """Convert the Excel file's content to the catalogue's columns, and flag its known faults."""
    tests = Compilation(workbook_cells(content, "Sheet1"), "li-bond")
    tests.table["specimen"] = [f"row {row}" for row in tests.table.index]
    tests.take(_NUMBERS)
    tests.keep("Kf", "bf/bc", "Af", "Df")
    tests.flag(
        True,
        "strength-basis-unknown",
        "info",
        "The file may mix cube and cylinder strengths. This one is stored as a cylinder's.",
        field="fc_mpa",
    )
    tests.flag(
        tests.rows(*_REPEATED_ROWS),
        "possible-repeat",
        "suspect",
        "Another run of rows has the same sizes and much the same loads with a different "
        "concrete strength, so these may be the same tests twice.",
    )
    return tests

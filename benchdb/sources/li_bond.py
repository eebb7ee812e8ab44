"""Reader of ``li-bond``, which names neither specimens nor studies."""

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

# Runs of rows that repeat another run's sizes and loads with a different concrete strength.
_REPEATED_RUNS = ((2, 5), (39, 42), 33, (36, 37), (165, 167), (119, 130), (483, 583))


def read(content: bytes) -> Compilation:
    """The file in catalogue columns."""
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
        tests.rows(*_REPEATED_RUNS),
        "possible-repeat",
        "suspect",
        "Another run of rows has the same sizes and much the same loads with a different "
        "concrete strength, so these may be the same tests twice.",
    )
    return tests

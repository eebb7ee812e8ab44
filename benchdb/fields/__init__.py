"""The field catalogue: every column of a test, declared once.

Validation, templates, header matching, SQL columns, labels and the data dictionary all derive from
it. `field` defines the declaration. `common`, `bond`, `shear`, `flexure`, `beam` and `detailing`
list the fields, in the order of the catalogue. `quantities` derives numbers from them for plots.
"""

from benchdb.errors import BenchdbError, did_you_mean
from benchdb.fields import beam, bond, common, detailing, flexure, shear
from benchdb.fields.field import KINDS, Field

__all__ = ["CATALOGUE", "IDENTITY", "KINDS", "MEASURED", "Field", "fields_of", "get_field"]

CATALOGUE: dict[str, Field] = {
    field.name: field
    for module in (common, bond, shear, flexure, beam, detailing)
    for field in module.FIELDS
}
"""Every field, by name."""

MEASURED = {"bond": "load_kn", "shear": "frp_shear_kn", "flexure": "moment_knm"}
"""The column that the models of each kind predict."""

IDENTITY = ("specimen", "study")
"""The columns that, with the dataset and the kind of test, identify a specimen."""


def fields_of(kind: str) -> tuple[Field, ...]:
    """Return the fields of one kind of test, in the order of templates and exports.

    Args:
        kind: "bond", "shear" or "flexure".

    Raises:
        BenchdbError: If there is no such kind.

    Example:
        >>> [field.name for field in fields_of("bond")][:2]
        ['specimen', 'study']
    """
    if kind not in KINDS:
        raise BenchdbError(f"Unknown kind of test {kind!r}: choose {', '.join(KINDS)}.")
    return tuple(field for field in CATALOGUE.values() if kind in field.kinds)


def get_field(name: str) -> Field:
    """Return one field of the catalogue.

    Args:
        name: The column's name. The name of a number ends in its unit.

    Raises:
        BenchdbError: If there is no such field. The message suggests similar names.

    Example:
        >>> get_field("fc_mpa").title
        'Concrete strength (MPa)'
    """
    if name not in CATALOGUE:
        raise BenchdbError(f"Unknown column {name!r}.{did_you_mean(name, CATALOGUE)}")
    return CATALOGUE[name]

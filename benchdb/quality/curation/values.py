"""A single value of a test: as JSON holds it, as a person reads it, and whether it can be."""

import math
from typing import Any, TypeAlias

import pandas as pd

from benchdb.errors import BenchdbError, did_you_mean
from benchdb.fields import IDENTITY, Field, fields_of
from benchdb.quality.curation.records import one_line

Value: TypeAlias = float | bool | str | None


def correctable(kind: str, name: str) -> Field:
    """The field of this name, if a correction may change it."""
    fields = {field.name: field for field in fields_of(kind)}
    if name in IDENTITY:
        raise BenchdbError(
            f"The {name} identifies a test, and cannot be corrected. A test can be moved to "
            "another programme by splitting its study."
        )
    if name not in fields:
        raise BenchdbError(f"{kind} tests have no column {name!r}.{did_you_mean(name, fields)}")
    return fields[name]


def plain(field: Field, cell: Any) -> Value:
    """A cell of a table, with None for a blank."""
    if pd.isna(cell):
        return None
    if field.type == "boolean":
        return bool(cell)
    return float(cell) if field.is_numeric else str(cell)


def possible(field: Field, value: Any) -> Value:
    """The value, refused if no test could have it."""
    if value is None:
        return None
    if field.type == "boolean":
        if value in (0, 1):
            return bool(value)
        rule = "yes or no"
    elif field.type == "number":
        is_number = isinstance(value, int | float) and not isinstance(value, bool)
        if is_number and 0 <= value <= min(field.maximum, 1e300) and (value or field.zero_ok):
            return float(value)
        most = f" and at most {field.maximum:g}" if math.isfinite(field.maximum) else ""
        rule = f"a number {'from zero up' if field.zero_ok else 'above zero'}{most}"
    else:
        if isinstance(value, str) and (field.type == "text" or value in field.choices):
            return one_line(value, field.label.lower()) or None
        rule = "text" if field.type == "text" else f"one of {', '.join(field.choices)}"
    raise BenchdbError(f"{field.title} must be {rule}, not {value!r:.60}.")


def same(first: Value, second: Value) -> bool:
    """Whether two values are equal, but for the last bits that a unit's conversion disturbs."""
    if isinstance(first, float) and isinstance(second, float):
        return math.isclose(first, second, rel_tol=1e-9)
    return first == second


def shown(field: Field, value: Value) -> str:
    """Such as "32.5 MPa", "yes" or "blank"."""
    if isinstance(value, float):
        return f"{value:.10g} {field.unit}".rstrip()
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "blank" if value is None else value

"""Convert, validate, compare and format a single value of a test, for corrections."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, TypeAlias

import pandas as pd

from benchdb.errors import BenchdbError, did_you_mean
from benchdb.fields import IDENTITY, MEASURED, Field, fields_of
from benchdb.quality.curation.records import one_line

Value: TypeAlias = float | bool | str | None

CANNOT_EXCEED = (
    ("depth_mm", "height_mm"),
    ("flange_thickness_mm", "height_mm"),
    ("cover_mm", "height_mm"),
    ("top_steel_depth_mm", "height_mm"),
    ("top_steel_depth_mm", "depth_mm"),
    ("frp_height_mm", "height_mm"),
    ("frp_top_mm", "height_mm"),
    ("shear_span_mm", "span_mm"),
    ("plate_end_distance_mm", "span_mm"),
    ("fct_mpa", "fc_mpa"),
)
"""Pairs of a part and its whole. Neither an import nor a correction accepts a larger part."""


def results_of(kind: str) -> list[str]:
    """Return the result columns of a kind of test. A test needs at least one of them."""
    return [MEASURED[kind], "total_shear_kn"] if kind == "shear" else [MEASURED[kind]]


def new_faults(
    kind: str, before: Mapping[Any, Any], after: Mapping[Any, Any]
) -> Iterator[tuple[Sequence[str], str]]:
    """Yield the columns and the cause of each fault for which an import would refuse ``after``.

    A fault that ``before`` has too is left out, so that a row's faults can be corrected one by one.
    """
    old = set(_faults(kind, before))
    return (fault for fault in _faults(kind, after) if fault not in old)


def _faults(kind: str, test: Mapping[Any, Any]) -> Iterator[tuple[Sequence[str], str]]:
    fields = {field.name: field for field in fields_of(kind)}
    if all(pd.isna(test[name]) for name in results_of(kind)):
        yield tuple(results_of(kind)), "A test needs its result. To leave it out, exclude it."
    for pair in CANNOT_EXCEED:
        if all(name in fields and pd.notna(test[name]) for name in pair):
            part, whole = (f"{fields[n].label} ({test[n]:.10g} {fields[n].unit})" for n in pair)
            if test[pair[0]] > test[pair[1]]:
                yield pair, f"{part} cannot exceed {whole[0].lower()}{whole[1:]}."


def correctable(kind: str, name: str) -> Field:
    """Return the named field. Raise `BenchdbError` if it is unknown or identifies a test."""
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
    """Convert a table's cell to a Python value that JSON can hold. A blank becomes None."""
    if pd.isna(cell):
        return None
    if field.type == "boolean":
        return bool(cell)
    return float(cell) if field.is_numeric else str(cell)


def validate_value(field: Field, value: Any) -> Value:
    """Return the value in the field's type. Raise `BenchdbError` if the field does not allow it."""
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


def same_value(first: Value, second: Value) -> bool:
    """Return whether two values are equal, ignoring a unit conversion's floating-point error."""
    if isinstance(first, float) and isinstance(second, float):
        return math.isclose(first, second, rel_tol=1e-9)
    return first == second


def format_value(field: Field, value: Value) -> str:
    """Format a value for a message, such as "32.5 MPa", "yes" or "blank"."""
    if isinstance(value, float):
        return f"{value:.10g} {field.unit}".rstrip()
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "blank" if value is None else value


def to_cell(field: Field, value: Value) -> Any:
    """Convert a value to a table's cell. This is the reverse of `plain`."""
    if value is None:
        return float("nan")
    return float(value) if field.is_numeric else value


def assumed_names(assumed: Any) -> list[str]:
    """Return the field names that an ``assumed`` cell lists."""
    return [] if pd.isna(assumed) else [name.strip() for name in assumed.split(";")]


def no_longer_assumed(assumed: Any, names: Sequence[str]) -> Any:
    """Remove these field names from the list in an ``assumed`` cell."""
    listed = assumed_names(assumed)
    rest = [name for name in listed if name not in names]
    return assumed if rest == listed else "; ".join(rest) or None

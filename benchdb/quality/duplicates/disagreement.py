"""Describe and flag the values in which the copies of one test differ."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from benchdb.fields import MEASURED, Field, fields_of, get_field
from benchdb.quality.duplicates.converted import CUBE_TO_CYLINDER
from benchdb.quality.duplicates.rounding import Mask, relative_difference
from benchdb.quality.flags import Finding, Severity

TOLERANCE = 0.02
"""Two numbers disagree if their relative difference is greater than this."""

# A general failure mode (the key) does not contradict the specific modes that it includes.
_BROADER = {
    "end-debonding": ("cover-separation", "plate-end-shear"),
    "debonding": ("ic-debonding", "end-debonding", "cover-separation", "plate-end-shear"),
    "flexure": ("frp-rupture", "concrete-crushing"),
}


def disagreements(rows: pd.DataFrame, counted: pd.DataFrame, kind: str) -> list[str]:
    """Describe the values in which each row differs from another copy of its test.

    Args:
        rows: The copies to describe.
        counted: The copy to compare with, at the same position as each row.
        kind: "bond", "shear" or "flexure".

    Returns:
        A text for each row, such as "fc_mpa 30 against 38". It is empty if they agree.
    """
    compared = [field for field in fields_of(kind) if field.type != "text" or field.choices]
    compared.sort(key=lambda field: field.name != MEASURED[kind])
    notes: list[list[str]] = [[] for _ in range(len(rows))]
    for field in compared:
        own, other = rows[field.name].to_numpy(), counted[field.name].to_numpy()
        for row in np.flatnonzero(_differ(field, own, other)):
            first, second = _format_value(field, own[row]), _format_value(field, other[row])
            notes[row].append(f"{field.name} {first} against {second}")
    return ["; ".join(note) for note in notes]


def conversions(rows: pd.DataFrame, counted: pd.DataFrame, kind: str) -> list[str]:
    """Describe the conversions that would explain each row's difference from another copy.

    These are a factor on the concrete strength, and a factor of 2 on the result. The arguments and
    the form of the result are those of `disagreements`.
    """
    strength, result = (
        rows[name].to_numpy() / np.maximum(counted[name].to_numpy(), 1e-300)
        for name in ("fc_mpa", MEASURED[kind])
    )
    notes: list[list[str]] = [[] for _ in range(len(rows))]
    for row in np.flatnonzero(relative_difference(strength, 1) > TOLERANCE):
        low, high = CUBE_TO_CYLINDER
        cube = low <= min(strength[row], 1 / strength[row]) <= high
        why = ", as between cube and cylinder" if cube else ""
        notes[row].append(f"concrete strength × {strength[row]:.2f}{why}")
    for row in np.flatnonzero(
        np.fmin(relative_difference(result, 2), relative_difference(result, 0.5)) < TOLERANCE
    ):
        notes[row].append(f"result × {result[row]:.2g}, as between the whole load and half of it")
    return ["; ".join(parts) for parts in notes]


def disputes(tests: pd.DataFrame, kind: str, members: pd.DataFrame) -> Iterator[Finding]:
    """Flag both copies where a duplicate differs from rank 1 in result, failure mode or f_c.

    ``members`` is the table from `groups.rank_members`.
    """
    repeats = members[members["rank"] > 1]
    leaders = members.index[members["rank"] == 1]
    leader = repeats["group"].map(pd.Series(leaders, members.loc[leaders, "group"]))
    a, b = repeats.index.to_numpy(), leader.to_numpy(np.intp)
    dataset, specimen = tests["dataset"].to_numpy(), tests["specimen"].to_numpy()
    for field in map(get_field, (MEASURED[kind], "failure_mode", "fc_mpa")):
        value = tests[field.name].to_numpy()
        differ = _differ(field, value[a], value[b])
        for pair in zip(a[differ].tolist(), b[differ].tolist(), strict=True):
            for row, other_copy in (pair, pair[::-1]):
                unit = f" {field.unit}" if field.unit else ""
                message = (
                    f"{field.label} is {_format_value(field, value[row])}{unit}, but "
                    f"{_format_value(field, value[other_copy])}{unit} for the same test in "
                    f"{dataset[other_copy]} ({specimen[other_copy]})."
                )
                if field.name != "fc_mpa":
                    yield Finding(row, "duplicates-disagree", "suspect", field.name, message)
                else:  # compilers often convert f_c, so only the lower-ranked copy is suspect
                    severity: Severity = "suspect" if row == pair[0] else "info"
                    yield Finding(row, "converted-repeat", severity, field.name, message)


def _differ(field: Field, x: np.ndarray, y: np.ndarray) -> Mask:
    if field.is_numeric:
        return relative_difference(x, y) > TOLERANCE
    differ = pd.notna(x) & pd.notna(y) & (x != y)
    if field.name == "failure_mode":
        for row in np.flatnonzero(differ):
            differ[row] = x[row] not in _BROADER.get(y[row], ()) and y[row] not in _BROADER.get(
                x[row], ()
            )
    return np.asarray(differ)


def _format_value(field: Field, value: float | str) -> str:
    if field.type == "boolean":
        return "yes" if value else "no"
    return value if isinstance(value, str) else f"{value:.5g}"

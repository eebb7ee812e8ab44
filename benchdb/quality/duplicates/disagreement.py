"""Where the rows of one test contradict each other."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from benchdb.fields import MEASURED, Field, fields_of, get_field
from benchdb.quality.duplicates.converted import CUBE_TO_CYLINDER
from benchdb.quality.duplicates.rounding import Mask, gap
from benchdb.quality.flags import Finding, Severity

TOLERANCE = 0.02

# A broad name for a failure does not contradict the narrower ones under it.
_BROADER = {
    "end-debonding": ("cover-separation", "plate-end-shear"),
    "debonding": ("ic-debonding", "end-debonding", "cover-separation", "plate-end-shear"),
    "flexure": ("frp-rupture", "concrete-crushing"),
}


def disagreements(rows: pd.DataFrame, counted: pd.DataFrame, kind: str) -> list[str]:
    """For each row, its values that differ from those of the ``counted`` row at its position."""
    compared = [field for field in fields_of(kind) if field.type != "text" or field.choices]
    compared.sort(key=lambda field: field.name != MEASURED[kind])
    notes: list[list[str]] = [[] for _ in range(len(rows))]
    for field in compared:
        own, other = rows[field.name].to_numpy(), counted[field.name].to_numpy()
        for row in np.flatnonzero(_differ(field, own, other)):
            notes[row].append(
                f"{field.name} {_shown(field, own[row])} against {_shown(field, other[row])}"
            )
    return ["; ".join(note) for note in notes]


def conversions(rows: pd.DataFrame, counted: pd.DataFrame, kind: str) -> list[str]:
    """For each row, the conversions that would explain how it differs from the ``counted`` one."""
    strength, result = (
        rows[name].to_numpy() / np.maximum(counted[name].to_numpy(), 1e-300)
        for name in ("fc_mpa", MEASURED[kind])
    )
    said: list[list[str]] = [[] for _ in range(len(rows))]
    for row in np.flatnonzero(gap(strength, 1) > TOLERANCE):
        low, high = CUBE_TO_CYLINDER
        cube = low <= min(strength[row], 1 / strength[row]) <= high
        why = ", as between cube and cylinder" if cube else ""
        said[row].append(f"concrete strength × {strength[row]:.2f}{why}")
    for row in np.flatnonzero(np.fmin(gap(result, 2), gap(result, 0.5)) < TOLERANCE):
        said[row].append(f"result × {result[row]:.2g}, as between the whole load and half of it")
    return ["; ".join(parts) for parts in said]


def disputes(tests: pd.DataFrame, kind: str, members: pd.DataFrame) -> Iterator[Finding]:
    """Flags on both rows, where a repeat's result, failure or concrete is not the counted row's."""
    repeats = members[members["rank"] > 1]
    leaders = members.index[members["rank"] == 1]
    leader = repeats["group"].map(pd.Series(leaders, members.loc[leaders, "group"]))
    a, b = repeats.index.to_numpy(), leader.to_numpy(np.intp)
    dataset, specimen = tests["dataset"].to_numpy(), tests["specimen"].to_numpy()
    for field in map(get_field, (MEASURED[kind], "failure_mode", "fc_mpa")):
        value = tests[field.name].to_numpy()
        differ = _differ(field, value[a], value[b])
        for pair in zip(a[differ].tolist(), b[differ].tolist(), strict=True):
            for row, twin in (pair, pair[::-1]):
                unit = f" {field.unit}" if field.unit else ""
                message = (
                    f"{field.label} is {_shown(field, value[row])}{unit}, but "
                    f"{_shown(field, value[twin])}{unit} for the same test in {dataset[twin]} "
                    f"({specimen[twin]})."
                )
                if field.name != "fc_mpa":
                    yield Finding(row, "duplicates-disagree", "suspect", field.name, message)
                else:  # so often converted that it casts doubt on the copy alone
                    severity: Severity = "suspect" if row == pair[0] else "info"
                    yield Finding(row, "converted-repeat", severity, field.name, message)


def _differ(field: Field, x: np.ndarray, y: np.ndarray) -> Mask:
    if field.is_numeric:
        return gap(x, y) > TOLERANCE
    differ = pd.notna(x) & pd.notna(y) & (x != y)
    if field.name == "failure_mode":
        for row in np.flatnonzero(differ):
            differ[row] = x[row] not in _BROADER.get(y[row], ()) and y[row] not in _BROADER.get(
                x[row], ()
            )
    return np.asarray(differ)


def _shown(field: Field, value: float | str) -> str:
    if field.type == "boolean":
        return "yes" if value else "no"
    return value if isinstance(value, str) else f"{value:.5g}"

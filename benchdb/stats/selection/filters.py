"""Filters on the tests: lists of names, and conditions such as "fc_mpa<=60".

A name that cannot match is an error, so that a typing mistake does not give an empty table.
"""

import math
import operator
import re
from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from benchdb.adapter.batch import Mask
from benchdb.errors import BenchdbError, UsageError, did_you_mean
from benchdb.fields import CATALOGUE, fields_of
from benchdb.fields.quantities import Quantity, get_quantity, quantities
from benchdb.stats.selection.rules import PEELING
from benchdb.stats.selection.scores import Scores
from benchdb.stats.selection.selection import Selection

UNKNOWN = "unknown"

_CONDITION = re.compile(r"\s*([^<>=!\s][^<>=!]*?)\s*(<=|>=|!=|==|=|<|>)\s*(\S.*?)\s*")
_COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "==": operator.eq,
    "!=": operator.ne,
}
_MOST_LISTED = 12


def matching(scores: Scores, selection: Selection, *, strict: bool = True) -> Mask:
    """Mark the specimens that match a selection's lists and conditions.

    Args:
        scores: The tests of one kind.
        selection: The lists and conditions.
        strict: Raise an error for a name that no test has. Otherwise it matches nothing, which a
            saved track needs, because its dataset may have been removed.
    """
    keep = np.ones(len(scores.specimens), dtype=bool)
    try:
        for column, wanted in _lists(selection).items():
            keep &= _among(scores, column, wanted, strict)
        for condition in selection.where:
            keep &= _satisfying(scores, condition, strict)
    except BenchdbError:
        if strict:
            raise
        keep[:] = False
    if {"peeling", "oller2005"} & set(selection.named):
        keep &= _among(scores, "failure_mode", PEELING, strict)
    if selection.checked:
        keep &= scores.array("checked")
    return keep


def _lists(selection: Selection) -> dict[str, Sequence[str]]:
    """Return the values that a selection asks for, by column, where it asks for any."""
    lists = {
        "dataset": selection.datasets,
        "study": selection.studies,
        "failure_mode": selection.failure_modes,
        "technique": selection.techniques,
    }
    return {column: wanted for column, wanted in lists.items() if wanted}


def categories(kind: str) -> list[str]:
    """Return the standard columns that hold words, by which tests can be grouped."""
    fields = (field.name for field in fields_of(kind) if field.type != "number")
    return ["dataset", *fields, "programme"]


def extra_quantities(scores: Scores) -> dict[str, Quantity]:
    """Return the user's own columns that hold numbers, by name."""
    numbers = scores.extras.select_dtypes(float).set_axis(scores.specimens["revision_id"])

    def quantity(name: str) -> Quantity:
        return Quantity(name, name, "", lambda tests: tests["revision_id"].map(numbers[name]))

    return {str(name): quantity(str(name)) for name in numbers}


def quantity_of(scores: Scores, name: str) -> Quantity:
    """Find a numeric column, derived quantity or extra column, or raise an error with a hint."""
    extras = {} if name in quantities(scores.kind) else extra_quantities(scores)
    return extras.get(name) or get_quantity(scores.kind, name)


def words_of(scores: Scores, name: str) -> pd.Series:
    """Return each specimen's value in a category or an extra column, as `labels` words it."""
    column = scores.column(name)
    if name not in scores.specimens and column.dtype.kind == "f":
        column = column.map("{:.12g}".format, na_action="ignore").astype(object)
    return labels(column)


def labels(column: pd.Series) -> pd.Series:
    """Return values as words: "yes" and "no" for a switch, and "unknown" for a blank."""
    if column.dtype.kind == "f":
        column = column.map({1.0: "yes", 0.0: "no"}).astype(object)
    return column.fillna(UNKNOWN).astype("str")


def suggestion(word: str, known: Iterable[str]) -> str:
    """Return a hint for an error message: similar names, or all the choices if they are few."""
    choices = sorted(known)
    listed = f" Choose from {', '.join(choices)}." if 0 < len(choices) <= _MOST_LISTED else ""
    return did_you_mean(word, choices) or listed


def _among(scores: Scores, column: str, wanted: Sequence[str], strict: bool) -> Mask:
    # A study's name, as `benchdb studies` lists it, picks all its spellings.
    names = ("study", "programme") if column == "study" else (column,)
    columns = [_numbered(scores, name) for name in names]
    known = {word for _, words in columns for word in words}
    if field := CATALOGUE.get(column):
        known |= {UNKNOWN, *(("yes", "no") if field.type == "boolean" else field.choices)}
    found = []
    for word in wanted:
        same = [word] if word in known else [k for k in known if k.casefold() == word.casefold()]
        if strict and not same:
            what = column.replace("_", " ")
            raise BenchdbError(
                f"No {scores.kind} test has the {what} {word!r}.{suggestion(word, known)}"
            )
        found += same
    return np.asarray(np.any([np.isin(words, found)[codes] for codes, words in columns], axis=0))


def _numbered(scores: Scores, column: str) -> tuple[NDArray[np.intp], list[str]]:
    """Return a column's distinct words, and each specimen's index among them."""

    def number() -> tuple[NDArray[np.intp], list[str]]:
        codes, words = pd.factorize(words_of(scores, column))
        return codes, list(words)

    return scores.kept(("words", column), number)


def _satisfying(scores: Scores, condition: str, strict: bool) -> Mask:
    """Mark the specimens that meet one condition."""
    parts = _CONDITION.fullmatch(condition)
    if not parts:
        raise UsageError(f"{condition!r} is no condition. Write one like fc_mpa<=60 or scheme=U.")
    name, sign, value = parts.groups()
    numeric, words = quantities(scores.kind), categories(scores.kind)
    if name not in numeric and name not in words:
        numeric, words = numeric | extra_quantities(scores), [*words, *scores.extras]
    if name in numeric:
        values = numeric[name].of(scores.specimens)
        if value.casefold() == UNKNOWN and sign in ("=", "==", "!="):
            return np.asarray(np.isnan(values) != (sign == "!="))
        return np.asarray(_COMPARISONS[sign](values, _number(value, condition)) & ~np.isnan(values))
    if name not in words:
        hint = did_you_mean(name, [*numeric, *words])
        raise BenchdbError(f"{condition}: {scores.kind} tests have no column {name!r}.{hint}")
    if sign not in ("=", "==", "!="):
        raise UsageError(f"{condition}: {name} holds words, so compare it with = or !=.")
    return np.asarray(_among(scores, name, [value], strict) != (sign == "!="))


def _number(text: str, condition: str) -> float:
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if math.isnan(number):
        raise UsageError(f"{condition}: {text!r} is not a number. Give it without its unit.")
    return number

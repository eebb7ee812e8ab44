"""Decide the unit of a column that states none, and describe how each column was read."""

from collections import Counter
from math import pi

import numpy as np
import pandas as pd

from benchdb._util.plurals import count
from benchdb.fields import Field
from benchdb.ingest.cells import Cell, Cells, cell_text, is_no_value
from benchdb.ingest.columns.column import Column
from benchdb.ingest.columns.matching import Matcher
from benchdb.ingest.options import ReadOptions
from benchdb.ingest.problems import Message, RowFlag, listed, quoted, shell_word
from benchdb.ingest.values.column_readers import NumberReader, read_cells
from benchdb.ingest.values.number_parsing import Notation
from benchdb.ingest.vocabulary.category_names import (
    second_meaning,
    standard_spelling,
    unclear_words,
)
from benchdb.ingest.vocabulary.derived_fields import MAX_PLAIN_RATIO
from benchdb.ingest.vocabulary.header_matching import LATER
from benchdb.ingest.vocabulary.unit_parsing import catalogue_unit


def unit_is_known(each: Field, column: Column, notation: Notation, options: ReadOptions) -> bool:
    """Return whether a column that states no unit can be taken to be in its field's unit.

    It can if the user has chosen default units. It also can for a count, a ratio too small to be a
    percentage, and an angle too large to be in radians.
    """
    dimension = catalogue_unit(each.unit).dimension
    if dimension != "angle" and each.name not in MAX_PLAIN_RATIO:
        return options.default_units or dimension == "ratio"
    bare = read_cells(column.cells, lambda cell: _without_unit(notation, cell), float).values
    if dimension == "angle":
        return options.default_units or bool((bare > pi).any())
    return not (bare > MAX_PLAIN_RATIO[each.name]).any() or (
        options.default_units and column.rank != LATER
    )


def _without_unit(notation: Notation, cell: Cell) -> float:
    """Return a cell's number; NaN if a unit is typed beside it."""
    number, unit = notation.read(cell)
    return np.nan if unit else number


def keep_without_unit(column: Column, each: Field, matcher: Matcher) -> None:
    """Keep a column as an extra because it states no unit, and add a notice."""
    option = column.option("--unit", _typed_unit(each))
    cause = f"{quoted(column.title)} states no unit, so it is only kept. To use it, give one:"
    matcher.notices.append(Message(cause, f"{option}.", "units"))
    column.keep("it states no unit")
    column.suggestions = (each.name,)


def ask_for_units(matcher: Matcher) -> None:
    """Add one problem for all columns that need a unit, since a file often has many."""
    lacking = {
        column: _typed_unit(matcher.known.fields[column.field])
        for column in matcher.columns
        if column.field and column.status == "needs unit"
    }
    if not lacking:
        return
    example, unit = next(iter(lacking.items()))
    defaults = ", ".join(f"{quoted(column.title)} in {own}" for column, own in lacking.items())
    titles = ", ".join(quoted(column.title) for column in lacking)
    cause = f"no unit is known for {count(len(lacking), 'column')}"
    remedy = f"Give each its own, as in {example.option('--unit', unit)}"
    if any(column.unit_unclear or column.field in MAX_PLAIN_RATIO for column in lacking):
        remedy, options = f"{remedy}: {titles}.", ["units"]
    else:
        remedy = f"{remedy}, or use --default-units to read {defaults}."
        options = ["units", "default_units"]
    matcher.refuse(Message(f"{cause}: {titles}.", remedy, *options, text=f"{cause}. {remedy}"))


def _typed_unit(each: Field) -> str:
    """Return a field's unit as a user would type it."""
    return each.unit.replace("²", "2") or "%"


def describe_column(
    column: Column,
    each: Field,
    cells: Cells,
    values: np.ndarray,
    reader: NumberReader | None,
    matcher: Matcher,
) -> None:
    """Set the column's ``detail``, ``codes`` and ``guess``, and add a notice of unknown words."""
    said = []
    if each.name in matcher.known.stand_ins:
        target, rows = matcher.known.fills(each.name)[0], int(pd.notna(values).sum())
        said.append(f"stands in for {target} in {count(rows, 'row')}")
    if reader:
        if column.unit and column.unit != catalogue_unit(each.unit):
            said.append(f"converted to {each.unit or 'a plain ratio'}")
        if reader.notation.mark == "," and any("," in cell_text(cell) for cell in cells.values):
            said.append("decimal comma")
        if reader.zero_unknown:
            said.append("0 is unknown")
    elif each.choices or each.type == "boolean":
        _, firsts = np.unique(cells.codes, return_index=True)
        pairs = ((cell_text(column.given[row]), values[row]) for row in firsts.tolist())
        said += [f"{old} → {new}" for old, new in pairs if isinstance(new, str) and new != old][:8]
        column.codes = _own_codes(each, column.given)
        if column.rank >= 0 and not matcher.is_export:
            column.guess = column.guess or _guess_among(each, cells)
        if each.type == "text" and not matcher.is_export and (kept := _own_codes(each, cells)):
            option = shell_word(f"{each.name}:{kept[0]}=WORD")
            cause = (
                f"{quoted(column.title)} has words that are stored as they are, and that no track "
                f"or model knows: {listed(kept, 8)}. If one means "
                f"{', '.join(each.choices[:3])} or the like, say so:"
            )
            matcher.notices.append(Message(cause, f"--value {option}.", "values"))
    column.detail = "; ".join(said)


def _own_codes(each: Field, cells: Cells) -> tuple[str, ...]:
    """Return the distinct words of a column that are not plainly known categories."""
    texts = dict.fromkeys(map(cell_text, cells.values))
    unknown = (text for text in texts if not (is_no_value(text) or standard_spelling(each, text)))
    return (*unknown, *unclear_words(each, texts))


def _guess_among(each: Field, cells: Cells) -> str:
    """Return a sentence on a word of the column that has a second meaning; "" if none has."""
    texts = sorted(set(map(cell_text, cells.values)))
    for text in [] if unclear_words(each, texts) else texts:
        if other := second_meaning(each, text):
            word = standard_spelling(each, text)
            return f"{quoted(text)} is read as “{word}”; it can also mean {other}."
    return ""


def report_derived(flags: list[RowFlag], matcher: Matcher) -> None:
    """Add a notice of which fields were derived, and in how many rows."""
    sizes = Counter(flag.field for flag in flags if flag.severity == "info")
    parts = (f"{name} in {count(size, 'row')}" for name, size in sizes.items())
    matcher.notices.append(f"Derived, and flagged as such: {', '.join(parts)}.")

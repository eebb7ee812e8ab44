"""Detect columns whose match is unsafe, from the headers above them and the columns beside them.

Each check either keeps such a column as an extra, or marks it as ambiguous so that the user
decides.
"""

import re
from collections.abc import Iterator

import numpy as np

from benchdb.ingest.cells import cell_text, is_no_value
from benchdb.ingest.columns.column import Column
from benchdb.ingest.options import ReadOptions
from benchdb.ingest.problems import quoted
from benchdb.ingest.vocabulary import symbols
from benchdb.ingest.vocabulary.header_matching import Vocabulary, header_key, split_unit

_OF_THE_TEST = re.compile(r"result|observ|measur|at (failure|peak)|experiment", re.IGNORECASE)
_OF_PLIES = re.compile(r"\b(layers?|ply|plies)\b", re.IGNORECASE)


def check_results(columns: list[Column], known: Vocabulary) -> None:
    """Check for result columns that hold a model's predictions, which use the same symbols."""
    results = [c for c in columns if c.rank >= 0 and known.results.intersection(c.candidates)]
    for column in results:
        for group in column.header.above:
            _check_group(column, group, columns, known)
    for column in columns:
        is_mode = column.rank >= 0 and column.candidates == ("failure_mode",)
        if is_mode and any(map(symbols.says_predicted, column.header.above[:1])):
            column.keep_as_prediction()
    results = [column for column in results if column.field]
    measured = [c for c in results if any(map(symbols.says_measured, c.header.parts))]
    for column in results:
        for other in measured if column not in measured and column.rank > 0 else ():
            if other.field == column.field:
                column.keep(f"{column.field} is read from {quoted(other.header.label)}")
            elif column.field == "moment_knm":
                column.ask(f"beside {quoted(other.header.label)} it may be a calculated one")


def _check_group(column: Column, group: str, columns: list[Column], known: Vocabulary) -> None:
    """Check whether the group header above a result column may be the name of a model."""
    # A group that is also above input columns is a section of the table, not a model's name.
    heads_inputs = any(
        group in other.header.above and other.candidates and not known.results & {*other.candidates}
        for other in columns[: columns.index(column)]
    )
    measured = any(map(symbols.says_measured, column.header.parts))
    if not column.candidates or _is_the_observation(column, group, columns, known):
        return
    if symbols.says_predicted(group) and (measured or heads_inputs):
        column.ask(f"it stands under {quoted(group)}")
    elif symbols.says_predicted(group) or (
        symbols.names_authors(group) and not (measured or heads_inputs)
    ):
        column.keep_as_prediction()
    elif not (
        measured or heads_inputs or symbols.heads_results(group) or known.meaning(group).fields
    ):
        column.ask(f"it stands under {quoted(group)}, which may be a model")


def _is_the_observation(
    column: Column, group: str, columns: list[Column], known: Vocabulary
) -> bool:
    """Return whether this is the only result, beside the failure mode, and not a model's."""
    others = [other for other in columns if other is not column]
    rivalled = any(known.results.intersection(other.candidates) for other in others)
    with_mode = any(group in c.header.above and c.candidates == ("failure_mode",) for c in others)
    of_a_model = symbols.says_predicted(group) or symbols.names_authors(group)
    return with_mode and not rivalled and (symbols.says_measured(group) or not of_a_model)


def check_strain(columns: list[Column]) -> None:
    """Check a column ε_fu, which may be the FRP's rupture strain or the strain at failure."""
    read = {column.field: column for column in columns}
    strain = read.get("rupture_strain")
    if not strain or strain.rank <= 0:
        return
    product = [read[name].cells.codes for name in ("frp_modulus_gpa", "study") if name in read]
    rows = np.column_stack([strain.cells.codes, *product])[strain.cells.filled()]
    distinct, products = (len(np.unique(part, axis=0)) for part in (rows, rows[:, 1:]))
    if any(_OF_THE_TEST.search(group) for group in strain.header.above):
        strain.ask("it stands among the results, so it may be the strain at failure")
    elif product and distinct > products and 2 * distinct > len(rows):
        strain.ask("it varies for one FRP, so it may be the strain at failure")


def check_symbols(columns: list[Column], known: Vocabulary, options: ReadOptions) -> None:
    """Check symbols whose case matters (D and d, F_y and f_y), and badly printed headers."""
    names = "".join(column.header.name for column in columns)
    cased = names not in (names.lower(), names.upper())
    for column in _unmapped(columns):
        symbol = split_unit(column.header.name)[0].replace("_", "")
        others = [name for name in symbols.CAPITALS.get(symbol, ()) if name in known.fields]
        given = {c.field for c in columns if c is not column} | options.constants.keys()
        if others and column.field in given:
            column.ask(f"{symbol} is not {symbol.lower()}", *others)
        elif others and symbol != "B" and others[0] not in given:
            column.ask("its meaning depends on its case", others[0], column.field or "")
        elif column.header.doubt and not options.accept_doubtful:
            column.ask(f"its header is doubtful ({column.header.doubt.rstrip('.')})")
        elif cased and options.default_units and _may_be_another(column, known):
            column.ask("with this capitalisation and no unit it may be another quantity")
            column.unit_unclear = True


def _may_be_another(column: Column, known: Vocabulary) -> bool:
    """Return whether a symbol with no unit is in a letter case that may change its meaning."""
    is_strength = header_key(column.header.name).startswith("fc")
    return not column.unit and not is_strength and column.header.meaning(known).miscased


def check_thickness(columns: list[Column], options: ReadOptions) -> None:
    """Ask whether a thickness is of one ply or of all, if the file also counts plies."""
    read = {column.field: column for column in columns}
    plies, thickness = read.get("plies"), read.get("frp_thickness_mm")
    counts = map(cell_text, plies.cells.values if plies else [])
    several = any(text != "1" and not is_no_value(text) for text in counts)
    if not thickness or thickness.rank <= 0 or "total" in thickness.title.casefold():
        return
    if (several or "plies" in options.constants) and "ply_thickness_mm" not in read:
        thickness.ask("", "ply_thickness_mm", "frp_thickness_mm")


def check_plies(columns: list[Column], options: ReadOptions) -> None:
    """Ask about an unread column that seems to count plies, as it would change the thickness.

    Such a column mentions layers or plies in its header, and holds small whole numbers.
    """
    read = {*(column.field for column in columns), *options.constants}
    if "plies" in read or read.isdisjoint(("frp_thickness_mm", "ply_thickness_mm")):
        return
    for column in columns:
        if column.status == "extra" and column.rank > 0 and _OF_PLIES.search(column.header.name):
            counts = {text for text in map(cell_text, column.cells.values) if not is_no_value(text)}
            if counts - {"0", "1"} and all(re.fullmatch(r"1?\d", text) for text in counts):
                column.ask("its name is not one that benchdb knows", "plies")


def _unmapped(columns: list[Column]) -> Iterator[Column]:
    return (column for column in columns if column.status == "matched")

"""Detect columns whose match is unsafe, from the headers above them and the columns beside them.

Each check marks such a column as ambiguous, so that the user decides, or as a guess.
"""

import re
from collections.abc import Iterator

from benchdb.ingest.cells import cell_text, is_no_value
from benchdb.ingest.columns.column import Column
from benchdb.ingest.columns.neighbours import Neighbours
from benchdb.ingest.options import ReadOptions
from benchdb.ingest.problems import quoted
from benchdb.ingest.vocabulary import symbols
from benchdb.ingest.vocabulary.header_matching import Vocabulary, header_key, split_unit
from benchdb.ingest.vocabulary.second_meanings import SecondMeaning

_OF_PLIES = re.compile(r"\b(layers?|ply|plies)\b", re.IGNORECASE)


def check_second_meanings(file: Neighbours) -> None:
    """Ask about a symbol if the file suggests its second meaning; otherwise mark it as a guess."""
    # All signs are found first, so that the order of the columns does not matter.
    found = [
        (column, entry, _sign_of(entry, column, file))
        for column in _unmapped(file.columns)
        if column.rank > 0
        and (entry := file.known.second_meaning(column.spelling, column.field or ""))
        and not (column.is_empty or file.is_idle(column))
    ]
    for column, entry, sign in found:
        if sign:
            column.ask(f"{sign} it may be {entry.other}")
        elif sign is not None and not entry.rare:
            symbol = quoted(split_unit(column.header.name)[0])
            label = file.known.fields[column.field or ""].label
            column.guess = f"{symbol} is read as “{label}”; it can also mean {entry.other}."


def _sign_of(entry: SecondMeaning, column: Column, file: Neighbours) -> str | None:
    """Return what suggests the second meaning: "" if nothing does, and None if it is ruled out."""
    for group in column.header.above if entry.under else ():
        if re.search(entry.under, group, re.IGNORECASE):
            return f"under {quoted(group)}"
    if file.find(column, entry.unless):
        return None
    shown = entry.numbers(file.numbers, file.numbers_in(column)) if entry.numbers else None
    if shown is False:
        return None
    if other := file.find(column, entry.beside, entry.words):
        return f"beside {quoted(other)}"
    return "judging by its numbers" if shown else ""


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

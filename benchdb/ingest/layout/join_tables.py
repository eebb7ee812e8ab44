"""Join several tables of a paper on the specimen's name, or on another shared column."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from difflib import get_close_matches
from itertools import product

import numpy as np

from benchdb.ingest.cells import Cell, Cells, FormattedCell, cell_text, is_no_value, is_numeric
from benchdb.ingest.documents.superscripts import split_marks
from benchdb.ingest.layout.headers import Header
from benchdb.ingest.layout.sheet import Sheet
from benchdb.ingest.layout.split_cells import listed_names, split_multiplier
from benchdb.ingest.options import ReadOptions
from benchdb.ingest.problems import Message, Unreadable, listed, quoted
from benchdb.ingest.roles import SKIP, RowNote
from benchdb.ingest.vocabulary.header_matching import Vocabulary

Pair = tuple[int | None, int | None]
"""The indices of a specimen's row in the left and the right table; None where it is absent."""


def is_lookup(sheet: Sheet, others: list[Sheet], known: Vocabulary, options: ReadOptions) -> bool:
    """Return whether a table gives values for groups of specimens, such as series or materials.

    It does if it names no specimens, and either has one row or shares a column with another table.
    """
    if sheet.index_of("specimen", known, options) is not None:
        return False
    first = set(map(_key, sheet.columns[sheet.first_in_use()].each(cell_text))) - {""}
    for other in others:
        names = other.index_of("specimen", known, options)
        index = other.first_in_use() if names is None else names
        theirs = [_key(text) for text in other.columns[index].each(cell_text) if text]
        if first.intersection(theirs) and (names is not None or len(set(theirs)) == len(theirs)):
            return False
    shares = any(_shared_columns(other, sheet, known, options) for other in others)
    return shares or (bool(others) and len(sheet.row_numbers) == 1)


def join_sheets(
    left: Sheet, right: Sheet, labels: tuple[str, str], known: Vocabulary, options: ReadOptions
) -> Sheet:
    """Return the outer join of two sheets, with a notice of the keys that only one has.

    They are joined on the specimen's name or, if the right one has no names, on the columns that
    they share. Rows keep the numbers of the left sheet. Rows that only the right one has are
    numbered after them.

    Args:
        labels: What messages call the two tables.

    Raises:
        Unreadable: If the tables have nothing to be joined on, or a key is not unique.
    """
    sheets = left, right
    indexes = [sheet.index_of("specimen", known, options) for sheet in sheets]
    notices = left.notices + right.notices
    pair_rows = _by_shared_columns if None in indexes else _by_name
    found = pair_rows(left.tests(), right.tests(), labels, known, options, notices)
    kept = [np.flatnonzero(~sheet.skipped).tolist() for sheet in sheets]
    pairs: list[Pair] = [
        (None if one is None else kept[0][one], None if other is None else kept[1][other])
        for one, other in found
    ]
    pairs += [(row, None) for row in np.flatnonzero(left.skipped).tolist()]
    pairs += [(None, row) for row in np.flatnonzero(right.skipped).tolist()]
    pairs.sort(key=lambda pair: len(left.row_numbers) if pair[0] is None else pair[0])
    notes = {}
    for row, (one, other) in enumerate(pairs):
        note = left.notes.get(-1 if one is None else one)
        note = note or right.notes.get(-1 if other is None else other)
        if one is None and indexes[1] is None:
            note = note or RowNote(SKIP, f"a row of {labels[1]} that no specimen refers to")
        if note:
            notes[row] = note

    headers, columns = list(left.headers), [_items(c, pairs, 0) for c in left.columns]
    fields = left.fields(known, options)
    for index, (header, own) in enumerate(
        zip(right.headers, right.fields(known, options), strict=True)
    ):
        items = _items(right.columns[index], pairs, 1)
        if index == indexes[1] and indexes[0] is not None:
            columns[indexes[0]] = list(map(_preferred_name, columns[indexes[0]], items))
            continue
        twins = (
            n
            for n, other in enumerate(left.headers)
            if (_same_header(other, header) or _same_words(own, fields[n], known))
            and (own == ("source",) or all(map(_agree, columns[n], items)))
        )
        if (twin := next(twins, None)) is None:
            headers.append(replace(header, position=len(headers) + 1))
            columns.append(items)
        else:
            columns[twin] = list(
                map(_both if own == ("source",) else _either, columns[twin], items)
            )
    fresh = iter(range(int(left.row_numbers.max(initial=0)) + 1, 2**31))
    numbers = [next(fresh) if row is None else left.row_numbers[row] for row, _ in pairs]
    return replace(
        left,
        headers=headers,
        columns=list(map(Cells.listing, columns)),
        row_numbers=np.array(numbers, dtype=int),
        notices=notices,
        notes=notes,
        shared=left.shared
        | ({h.position for h in headers[len(left.headers) :]} if indexes[1] is None else set()),
        problems=left.problems + right.problems,
    )


def _by_name(
    left: Sheet,
    right: Sheet,
    labels: tuple[str, str],
    known: Vocabulary,
    options: ReadOptions,
    notices: list[str],
) -> list[Pair]:
    """Pair the rows of two tables of specimens, and add notices of the names that stay alone."""
    names = [
        sheet.columns[sheet.index_of("specimen", known, options) or 0].each(cell_text).tolist()
        for sheet in (left, right)
    ]
    studies = [_studies(sheet, known, options) for sheet in (left, right)]
    if not all(studies):
        studies = [[""] * len(each) for each in names]
    pairs = _pairs(names, studies, labels)
    alone = [[names[n][p[n] or 0] for p in pairs if p[1 - n] is None] for n in (0, 1)]
    for side, other in ((0, 1), (1, 0)):
        if alone[side]:
            shown = ", ".join(_with_closest(name, alone[other]) for name in alone[side])
            notices.append(f"In {labels[side]} but not in {labels[other]}: {shown}.")
    return pairs


def _by_shared_columns(
    left: Sheet,
    right: Sheet,
    labels: tuple[str, str],
    known: Vocabulary,
    options: ReadOptions,
    notices: list[str],
) -> list[Pair]:
    """Give each left row the right row that agrees with it in the fewest shared columns needed."""
    shared = _shared_columns(left, right, known, options)
    rows = range(len(left.row_numbers))
    if not shared and len(right.row_numbers) == 1:
        notices.append(f"The one row of {labels[1]} is given to every specimen.")
        return [(row, 0) for row in rows]
    for chosen in [*([each] for each in shared), *([shared] if shared else [])]:
        texts = (right.columns[n].each(cell_text) for _, n in chosen)
        keys = [
            (key, row)
            for row, cells in enumerate(zip(*texts, strict=True))
            for key in product(*map(_keys_in, cells))
        ]
        if len(lookup := dict(keys)) == len(keys):
            break
    else:
        cause = (
            f"{labels[1]} names no specimens, and no column of {labels[0]} tells its rows apart."
        )
        raise Unreadable(Message(cause, "Use --map HEADER=specimen.", "columns"))
    wanted = list(zip(*(left.columns[n].each(cell_text) for n, _ in chosen), strict=True))
    pairs: list[Pair] = [(row, lookup.get(tuple(map(_key, wanted[row])))) for row in rows]
    on = " and ".join(quoted(left.headers[n].title) for n, _ in chosen)
    notices.append(f"{labels[1]} is joined on {on}.")
    if alone := [", ".join(wanted[row]) for row in rows if pairs[row][1] is None]:
        notices.append(f"In {on} of {labels[0]} but not in {labels[1]}: {listed(alone)}.")
    used = {other for _, other in pairs}
    return pairs + [(None, row) for row in range(len(right.row_numbers)) if row not in used]


def _shared_columns(
    left: Sheet, right: Sheet, known: Vocabulary, options: ReadOptions
) -> list[tuple[int, int]]:
    """Return the left and right index of each column that both have, in the right one's order."""
    ours, theirs = left.fields(known, options), right.fields(known, options)
    return [
        (one, other)
        for other, header in enumerate(right.headers)
        for one, own in enumerate(left.headers)
        if (
            _same_header(own, header)
            or _same_words(ours[one], theirs[other], known)
            or (
                other == right.first_in_use()
                and _holds_keys(left.columns[one], right.columns[other])
            )
        )
        and theirs[other] != ("source",)
        and known.results.isdisjoint(theirs[other])
    ]


def _same_words(one: tuple[str, ...], other: tuple[str, ...], known: Vocabulary) -> bool:
    """Return whether two columns are the same field of names or categories."""
    return len(one) == 1 and one == other and one[0] in known.fields.keys() - known.numbers


def _holds_keys(column: Cells, keys: Cells) -> bool:
    """Return whether a column uses most of the words in a first column, such as CFRP and GFRP."""
    texts = (cell_text(cell) for cell in keys.values if not is_numeric(cell))
    words = {_key(text) for text in texts if not is_no_value(text)}
    return 2 * len(words.intersection(_key(cell_text(cell)) for cell in column.values)) > len(words)


def _same_header(one: Header, other: Header) -> bool:
    # Letter case tells symbols apart, but not words.
    same_word = len(one.name) > 3 and one.label.casefold() == other.label.casefold()
    return bool(one.name) and (one.label == other.label or same_word)


def _keys_in(text: str) -> set[str]:
    """Return the keys that a cell such as "A, B" stands for."""
    return {_key(part) for part in (text, *listed_names(text))}


def _studies(sheet: Sheet, known: Vocabulary, options: ReadOptions) -> list[str]:
    index = sheet.index_of("study", known, options)
    return [] if index is None else sheet.columns[index].filled_down().each(cell_text).tolist()


def _pairs(names: list[list[str]], studies: list[list[str]], labels: tuple[str, str]) -> list[Pair]:
    """Pair rows by name: exactly, or else ignoring case, spaces, dashes and footnote marks."""
    rows: list[dict[tuple[str, str], list[int]]] = [defaultdict(list), defaultdict(list)]
    for side in (0, 1):
        for row, (study, name) in enumerate(zip(studies[side], names[side], strict=True)):
            if name:
                rows[side][_key(study), _key(split_multiplier(name)[0])].append(row)

    def partners(side: int, row: int) -> Iterator[int]:
        study, name = _key(studies[side][row]), names[side][row]
        stem, times = split_multiplier(name)
        found = rows[1 - side].get((study, _key(stem)), [])
        alike = rows[side].get((study, _key(stem)), [])
        if len(found) > 1 or (found and len(alike) > 1):
            found = [other for other in found if names[1 - side][other] == name]
            if len(found) > 1:
                raise Unreadable(
                    f"{quoted(name)} stands several times in {labels[1 - side]}, so the tables "
                    "cannot be joined on it. Give each specimen a name of its own."
                )
        yield from found
        if not found:
            members = [stem + end for end in "123456789abcdefghi"] * (times > 1) or listed_names(
                name
            )
            for member in members if len(members) > 1 else ():
                yield from rows[1 - side].get((study, _key(member)), [])[:1]

    matched = {(row, other) for row in range(len(names[0])) for other in partners(0, row)}
    matched |= {(other, row) for row in range(len(names[1])) for other in partners(1, row)}
    lefts, rights = {row for row, _ in matched}, {row for _, row in matched}
    pairs: list[Pair] = [
        *sorted(matched),
        *((n, None) for n in range(len(names[0])) if n not in lefts),
    ]
    pairs.sort(key=lambda pair: pair[0] or 0)
    return pairs + [(None, row) for row in range(len(names[1])) if row not in rights]


def _key(name: str) -> str:
    # A dash between digits stays, or B1-11 would be B11-1.
    bare = re.sub(r"[\s_\-‐‑–—−]+", "-", split_marks(name)[0].casefold())
    return re.sub(r"(?<!\d)-|-(?!\d)", "", bare)


def _with_closest(name: str, others: list[str]) -> str:
    """Quote a name, followed by the most similar of ``others`` if there is one."""
    close = get_close_matches(name, others[:200], n=1)
    return quoted(name) + (f" (like {quoted(close[0])})" if close else "")


def _items(column: Cells, pairs: list[Pair], side: int) -> list[Cell | FormattedCell]:
    return ["" if (row := pair[side]) is None else column.shown(row) for pair in pairs]


def _text(item: Cell | FormattedCell) -> str:
    return cell_text(item.value if isinstance(item, FormattedCell) else item)


def _agree(one: Cell | FormattedCell, other: Cell | FormattedCell) -> bool:
    first, second = _text(one), _text(other)
    is_key = not is_numeric(first) or len(listed_names(second)) > 1
    same = first == second or (is_key and _key(first) in _keys_in(second))
    return same or is_no_value(first) or is_no_value(second)


def _either(one: Cell | FormattedCell, other: Cell | FormattedCell) -> Cell | FormattedCell:
    return other if is_no_value(_text(one)) else one


def _both(one: Cell | FormattedCell, other: Cell | FormattedCell) -> str:
    return "; ".join(filter(None, (_text(one), _text(other))))


def _preferred_name(one: Cell | FormattedCell, other: Cell | FormattedCell) -> Cell | FormattedCell:
    """Choose between two names: "B1" rather than "B1, B2", and "2×RF2" rather than "RF2"."""
    first, second = _text(one), _text(other)
    if not first or not second:
        return one if first else other
    if _key(split_multiplier(first)[0]) == _key(split_multiplier(second)[0]):
        return other if split_multiplier(second)[1] > 1 else one
    return other if split_multiplier(first)[1] > 1 or len(listed_names(first)) > 1 else one

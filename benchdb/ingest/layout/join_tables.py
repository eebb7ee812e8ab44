"""Join several tables of a paper on the specimen's name."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from difflib import get_close_matches

import numpy as np

from benchdb.ingest.cells import Cell, Cells, FormattedCell, cell_text, is_no_value
from benchdb.ingest.documents.superscripts import split_marks
from benchdb.ingest.layout.sheet import Sheet
from benchdb.ingest.layout.split_cells import listed_names, split_multiplier
from benchdb.ingest.options import ReadOptions
from benchdb.ingest.problems import Message, Unreadable, quoted
from benchdb.ingest.vocabulary.header_matching import Vocabulary

Pair = tuple[int | None, int | None]
"""The indices of a specimen's row in the left and the right table; None where it is absent."""


def join_sheets(
    left: Sheet, right: Sheet, labels: tuple[str, str], known: Vocabulary, options: ReadOptions
) -> Sheet:
    """Return the outer join of two sheets, with a notice of the names that only one has.

    Rows keep the numbers of the left sheet. Rows that only the right one has are numbered after
    them.

    Args:
        labels: What messages call the two tables.

    Raises:
        Unreadable: If a table has no column of names, or a name is not unique.
    """
    sheets = left, right
    indexes = [sheet.index_of("specimen", known, options) for sheet in sheets]
    names: list[list[str]] = []
    for sheet, index, label in zip(sheets, indexes, labels, strict=True):
        if index is None:
            cause = f"no column of {label} names specimens."
            raise Unreadable(Message(cause, "Use --map HEADER=specimen.", "columns"))
        names.append(sheet.columns[index].each(cell_text).tolist())
    studies = [_studies(sheet, known, options) for sheet in sheets]
    if not all(studies):
        studies = [[""] * len(each) for each in names]
    pairs = _pairs(names, studies, labels)

    notices = left.notices + right.notices
    alone = [[names[n][p[n] or 0] for p in pairs if p[1 - n] is None] for n in (0, 1)]
    for side, other in ((0, 1), (1, 0)):
        if alone[side]:
            shown = ", ".join(_with_closest(name, alone[other]) for name in alone[side])
            notices.append(f"In {labels[side]} but not in {labels[other]}: {shown}.")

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
            if (other.label == header.label or own == fields[n] in (("study",), ("source",)))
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
        problems=left.problems + right.problems,
    )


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
    return _text(one) == _text(other) or is_no_value(_text(one)) or is_no_value(_text(other))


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

"""Split rows that hold several specimens ("2×RF2"), and columns of several lengths ("b×h")."""

import re
from dataclasses import replace

import numpy as np

from benchdb.ingest.cells import Cell, Cells, FormattedCell, cell_text, is_no_value
from benchdb.ingest.layout.sheet import Sheet
from benchdb.ingest.options import ReadOptions
from benchdb.ingest.problems import name_rows
from benchdb.ingest.vocabulary.header_matching import Vocabulary, split_unit

_TIMES = re.compile(r"([2-9]) ?(?:×|x(?=[ A-Z])) ?([^\W\d].*)|(.*?\S) ?\(?× ?([2-9])\)?")
_BETWEEN = re.compile(r"\s*(?:[;/&\n]|,(?=\s|\D)| and )\s*")
_BY = re.compile(r" ?× ?| [x*] |(?<=\d)x(?=\d)|(?<=^b)x(?=[hd]$)")
_NUMBER = re.compile(r"\d[\d.,]*[^\s\d]?")


def split_multiplier(name: str) -> tuple[str, int]:
    """Split a name such as "2×RF2" into ("RF2", 2). The count is 1 if there is none."""
    found = _TIMES.fullmatch(name)
    return (found[2] or found[3], int(found[1] or found[4])) if found else (name, 1)


def listed_names(name: str) -> list[str]:
    """Split a list of names such as "B1, B2"."""
    return _BETWEEN.split(name)


def split_rows(
    sheet: Sheet, known: Vocabulary, options: ReadOptions, *, multiples: bool = True
) -> Sheet:
    """Give each specimen its own row, where one row has a result for each of several.

    Args:
        multiples: Whether to split names such as "2×RF2" too, and not only lists of names.
    """
    index = sheet.index_of("specimen", known, options)
    if index is None or sheet.is_export:
        return sheet
    names, fields = sheet.columns[index], sheet.fields(known, options)
    results = [n for n, each in enumerate(fields) if known.results.intersection(each)]
    members = {
        code: found
        for code, name in enumerate(names.values)
        if isinstance(name, str) and len(found := _members(name, multiples)) > 1
    }
    split = {
        row: each
        for row in np.flatnonzero(names.rows_of(members) & ~sheet.skipped).tolist()
        if (each := members[names.codes[row]])
        and any(_numbers(sheet.columns[n][row], len(each)) for n in results)
    }
    if not split:
        return sheet

    def cells(position: int, row: int) -> list[Cell | FormattedCell]:
        column, size = sheet.columns[position], len(split.get(row, " "))
        parts = split[row] if position == index and size > 1 else _numbers(column[row], size)
        if size > 1 and fields[position] == ("failure_mode",):
            parts = _parts(column[row], size)
        cell_format = column.formats.get(column.codes[row])
        return [FormattedCell(part, cell_format) if cell_format else part for part in parts] or [
            column.shown(row)
        ] * size

    rows = range(len(sheet.row_numbers))
    columns = [
        Cells.listing(cell for row in rows for cell in cells(position, row))
        for position in range(len(sheet.columns))
    ]
    numbers = name_rows(sheet.row_numbers[list(split)].tolist())
    sheet.notices.append(f"Split {numbers} into a test for each of the results given.")
    repeated = np.repeat(rows, [len(split.get(row, " ")) for row in rows])
    return replace(sheet.take(repeated), columns=columns)


def split_columns(sheet: Sheet, known: Vocabulary, options: ReadOptions) -> Sheet:
    """Give each length in "150×250" its own column, unless the sheet already has one for it."""
    for index, header in enumerate([] if sheet.is_export else sheet.headers):
        base = split_unit(header.name)[0]
        unit = header.name[len(base) :]
        parts = [replace(header, name=part) for part in _BY.split(base)]
        if len(parts) < 2 or any(map(header.answers_to, options.columns)):
            continue
        # In "n × tf (mm)", the number of plies has no unit.
        parts = [
            part if "plies" in part.meaning(known).fields else replace(part, name=part.name + unit)
            for part in parts
        ]
        meanings = [part.meaning(known).fields for part in parts]
        cells = sheet.columns[index]
        texts = [_BY.split(cell_text(value)) for value in cells.values]
        of_tests = map(texts.__getitem__, np.unique(cells.codes[~sheet.skipped]))
        fits = [len(each) == len(parts) or is_no_value(each[0]) for each in of_tests]
        if all(meanings) and all(fits) and set(meanings).isdisjoint(sheet.fields(known, options)):
            first, *others = (
                replace(
                    cells, values=[each[n] if len(each) == len(parts) else "" for each in texts]
                )
                for n in range(len(parts))
            )
            added = [
                replace(p, position=n) for n, p in enumerate(parts[1:], len(sheet.headers) + 1)
            ]
            headers = [*sheet.headers[:index], parts[0], *sheet.headers[index + 1 :], *added]
            sheet = sheet.with_column("", first, index)
            sheet = replace(sheet, headers=headers, columns=[*sheet.columns, *others])
    return sheet


def _members(name: str, multiples: bool) -> list[str]:
    """Return the names of the specimens that one name stands for."""
    stem, times = split_multiplier(name)
    if times > 1:
        return [f"{stem}-{number}" for number in range(1, times + 1)] if multiples else []
    return listed_names(name)


def _parts(cell: Cell, size: int) -> list[str]:
    parts = _BETWEEN.split(cell_text(cell))
    return parts if len(parts) == size > 1 else []


def _numbers(cell: Cell, size: int) -> list[str]:
    parts = _parts(cell, size) if size > 1 else []
    return parts if all(map(_NUMBER.fullmatch, parts)) else []

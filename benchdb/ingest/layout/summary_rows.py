"""Detect rows that give a mean, a scatter or a total of the tests above them."""

import re
from collections.abc import Callable
from statistics import fmean, pstdev, stdev

import numpy as np

from benchdb.ingest.cells import Cell, Cells, cell_text, is_no_value

_CERTAIN = (
    r"means?|averages?|avg|median|standard error|st(?:an)?d?(?:ard)?[. ]*dev(?:iation)?|"
    r"coeff?(?:icient)?\.? of var(?:iation)?|(?:grand |sub)totals?|"
    r"(?:number|no\.?) of (?:tests|specimens)|mittelwert|moyenne|média|promedio|"
    r"合计|平均值?|均值|标准差|变异系数|x̄"
)
# These may also be the name of a specimen.
_POSSIBLE = (
    r"totals?|sum|s\.?[de]|std|c\.?o?\.?v|min(?:imum)?|max(?:imum)?|aver?|media|variance|range|count|"
    r"all(?: tests| specimens)?|overall|n ?= ?\d+|[σμµø]"
)
_LABEL = re.compile(rf"(?:({_CERTAIN})|{_POSSIBLE})(?: values?)?[.:,% ]*(?:[(\[].*[)\]]:?)?", re.I)
_WITHIN = re.compile(rf"(?<![^\W_])(?:({_CERTAIN})|{_POSSIBLE})(?![^\W_])", re.IGNORECASE)
_MEAN = re.compile(r"means?|averages?|avg|median", re.IGNORECASE)
_WORD = re.compile(r"(?!Control|Reference)[A-Za-z][a-z ]{4,}")
_STATISTICS: tuple[Callable[[list[float]], float], ...] = (
    fmean,
    stdev,
    pstdev,
    lambda values: stdev(values) / (fmean(values) or 1),
    lambda values: 100 * stdev(values) / (fmean(values) or 1),
)
_LONGEST_GROUP = 12
"""The most tests in a group that one row is expected to summarise."""


def is_statistic_name(text: str) -> bool:
    """Return whether the text is the name of a statistic, and nothing else."""
    return bool(_LABEL.fullmatch(text))


def named_like_statistics(names: Cells, summaries: list[int]) -> list[str]:
    """Return the names that mention a statistic, in rows that are not ``summaries``."""
    codes = [
        n for n, name in enumerate(names.values) if type(name) is str and _mentions_statistic(name)
    ]
    rows = np.setdiff1d(np.flatnonzero(names.rows_of(codes)), summaries)
    return [cell_text(names[row]) for row in rows]


def _mentions_statistic(text: str) -> bool:
    return bool((label := _WITHIN.search(text)) and label[1])


def find_summaries(
    columns: list[Cells], names: Cells | None, numeric: list[Cells], categories: list[Cells]
) -> list[int]:
    """Return the indices of the rows that summarise other rows.

    A clear label decides. If the label is doubtful, the row's numbers are compared with statistics
    of the rows above.

    Args:
        columns: All columns in use.
        names: The column of specimen names, if there is one.
        numeric: The columns of numeric fields.
        categories: The columns of other fields. Only a clear label counts in them, because SD may
            be a failure mode.
    """
    size = len(columns[0].codes)
    suspects = _suspects(columns, names, categories, size)
    if len(suspects) == size or (2 * sum(suspects.values()) > size and min(suspects) == 0):
        return []  # a table of means has nothing else to give

    def cells(row: int) -> int:
        return sum(not is_no_value(cell_text(column[row])) for column in columns)

    found: dict[int, None] = {}
    words = names or columns[0]
    for row in sorted(suspects):
        tests = [n for n in range(max(row - 2 * _LONGEST_GROUP, 0), row) if n not in found]
        if row in found or not (tests or suspects[row]):
            continue
        full = cells(tests[-1]) if tests else len(columns)
        labelled = names is None or names[row] != ""
        in_block = row - 1 in found or suspects.get(row + 1, False)
        if not (
            suspects[row]
            or (labelled and 2 * cells(row) <= full)
            or (in_block and is_statistic_name(cell_text(words[row])))
            or _summarises(numeric, row, tests, with_extremes=labelled)
            or (_mentions_statistic(cell_text(words[row])) and _is_near_a_mean(numeric, row, tests))
        ):
            continue
        found[row] = None
        # The rows that follow are statistics too, under any name, if they have as few cells.
        shapes = {_shape(words[n]) for n in tests} - {""}
        while (
            row + 1 < size
            and cells(row + 1) <= cells(row)
            and 2 * cells(row + 1) <= full
            and _shape(words[row + 1]) not in shapes
        ):
            row += 1
            found[row] = None
    # A row between two statistics that is named by a word is a statistic too.
    between = [row + 1 for row in found if row + 2 in found and words[row] != words[row + 2]]
    return sorted({*found, *(n for n in between if _WORD.fullmatch(cell_text(words[n])))})


def _shape(name: Cell) -> str:
    """Return a name's pattern, with each number as 0 (K0 for K4); empty if it has no number."""
    shape, numbers = re.subn(r"\d+", "0", cell_text(name))
    return shape if numbers and isinstance(name, str) else ""


def _suspects(
    columns: list[Cells], names: Cells | None, categories: list[Cells], size: int
) -> dict[int, bool]:
    """Map each row with a statistic's label or no name to whether it is certainly a summary."""
    suspects: dict[int, bool] = {}
    unnamed = np.ones(size, dtype=bool)
    if names is not None:
        unnamed = ~names.filled()
        if 2 * unnamed.sum() < size:
            suspects = dict.fromkeys(np.flatnonzero(unnamed).tolist(), False)
        unnamed[1:] |= names.codes[1:] == names.codes[:-1]
    for column in columns:
        find = _WITHIN.search if column is names else _LABEL.fullmatch
        # Within a name, "mean" is doubtful: a test may be called Mean-30, or be the mean of three.
        labels = {
            code: bool(label[1]) and (is_statistic_name(text) or not _MEAN.fullmatch(label[1]))
            for code, text in enumerate(column.values)
            if isinstance(text, str)
            and (label := find(text))
            and (label[1] or column not in categories)
        }
        if not labels or (column is not names and column.rows_of(labels).sum() > size / 2):
            continue  # a column that says of most rows that they are means
        for row in np.flatnonzero(column.rows_of(labels)).tolist():
            certain, placed = labels[column.codes[row]], column is names or unnamed[row]
            if certain or placed:
                nameless = names is not None and names[row] == ""
                suspects[row] = suspects.get(row, False) or (certain and placed) or nameless
    return suspects


def _summarises(numeric: list[Cells], row: int, tests: list[int], *, with_extremes: bool) -> bool:
    """Return whether all its numbers are one statistic of the last few tests, which differ."""
    given = [(column, number) for column in numeric if (number := _number(column[row])) is not None]
    above = [[_number(column[test]) for test in tests] for column, _ in given]
    for length in range(2, len(tests) + 1):
        series = [[n for n in numbers[-length:] if n is not None] for numbers in above]
        if any(len(values) < 2 for values in series) or all(len(set(v)) == 1 for v in series):
            continue
        for statistic in (*_STATISTICS, *((min, max, sum, np.ptp) if with_extremes else ())):
            if all(
                _rounds_to(statistic(values), number) or set(values) == {number}
                for values, (_, number) in zip(series, given, strict=True)
            ):
                return True
    return False


def _is_near_a_mean(numeric: list[Cells], row: int, tests: list[int]) -> bool:
    """Return whether its numbers are within 2 % of the means of consecutive tests above."""
    given = [(column, number) for column in numeric if (number := _number(column[row])) is not None]
    above = np.array(
        [[_number(column[test]) for column, _ in given] for test in tests], dtype=float
    )
    own = np.array([number for _, number in given])
    windows = (above[a:b] for a in range(len(tests)) for b in range(a + 2, len(tests) + 1))
    return any(np.allclose(window.mean(axis=0), own, rtol=0.02, atol=0) for window in windows)


def _number(cell: Cell) -> float | None:
    found = re.fullmatch(r"(\d{1,12}(?:[.,]\d+)?) ?(?:%|[±(].*)?", cell_text(cell))
    return float(found[1].replace(",", ".")) if found else None


def _rounds_to(exact: float, printed: float) -> bool:
    """Return whether ``exact`` equals ``printed`` to the printed number of decimals."""
    decimals = len(f"{printed:.6g}".partition(".")[2])
    return abs(exact - printed) <= 0.51 * 0.1**decimals

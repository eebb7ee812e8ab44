"""Detect rows that give a mean, a scatter or a total of tests.

A label such as "Mean" never decides alone, because a specimen may have any name. The row must also
lack the inputs that tests have, or its numbers must be a statistic of the tests.
"""

import re
from bisect import bisect
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from benchdb.ingest.cells import Cell, Cells, cell_text, is_no_value, is_numeric
from benchdb.ingest.problems import quoted
from benchdb.ingest.roles import SKIP, RowNote

STATISTICS = RowNote(SKIP, "statistics of other rows")

_CERTAIN = (
    r"means?|averages?|avg|median|standard error|st(?:an)?d?(?:ard)?[. ]*dev(?:iation)?|"
    r"coeff?(?:icient)?\.? of var(?:iation)?|(?:grand |sub)totals?|"
    r"(?:number|no\.?) of (?:tests|specimens)|mittelwert|moyenne|média|promedio|"
    r"合计|平均值?|均值|标准差|变异系数|最[小大]值|中位数|x̄"
)
# These may also be the name of a specimen.
_POSSIBLE = (
    r"totals?|sum|s\.?[de]|std|c\.?o?\.?v|min(?:imum)?|max(?:imum)?|aver?|media|variance|range|count|"
    r"all(?: tests| specimens)?|overall|n ?= ?\d+|[σμµø]"
)
_LABEL = re.compile(rf"(?:({_CERTAIN})|{_POSSIBLE})(?: values?)?[.:,% ]*(?:[(\[].*[)\]]:?)?", re.I)
_WITHIN = re.compile(rf"(?<![^\W_])(?:({_CERTAIN})|{_POSSIBLE})(?![^\W_])", re.IGNORECASE)
_NUMBER = re.compile(r"(\d{1,12}(?:[.,]\d+)?) ?(?:%|[±(].*)?")
_LONGEST_GROUP = 24
"""The most tests in a group that one row summarises, unless it summarises all above it."""


class TableColumns(NamedTuple):
    """The columns of a table by what they hold. A column may be in several lists.

    Attributes:
        every: All columns in use, from left to right.
        names: The specimens' names.
        numbers: The numeric fields.
        categories: The other fields. Only a clear label counts there: SD may be a failure mode.
        inputs: The fields that a test and a control beam both have, apart from results.
        results: The measured results.
    """

    every: list[Cells]
    names: Cells | None
    numbers: list[Cells]
    categories: list[Cells]
    inputs: list[Cells]
    results: list[Cells]


class _Label(NamedTuple):
    """A statistic's name in a row.

    Attributes:
        clear: Whether the word is rarely anything else, as "mean" is and "SD" is not.
        alone: Whether it is the whole cell, and not part of a name.
        leads: Whether it stands where the specimen's name would.
        among_words: Whether it stands elsewhere, among other words, as "average" among "rough".
    """

    text: str
    clear: bool
    alone: bool
    leads: bool
    among_words: bool


def is_statistic_name(text: str) -> bool:
    """Return whether the text is the name of a statistic, and nothing else."""
    return bool(_LABEL.fullmatch(text))


def named_like_statistics(names: Cells, summaries: list[int]) -> list[str]:
    """Return the names that mention a statistic, in rows that are not ``summaries``."""
    found = (_WITHIN.search(name) if type(name) is str else None for name in names.values)
    codes = [code for code, label in enumerate(found) if label and label[1]]
    rows = np.setdiff1d(np.flatnonzero(names.rows_of(codes)), summaries)
    return [cell_text(names[row]) for row in rows]


def find_summaries(columns: TableColumns) -> dict[int, RowNote]:
    """Return, by row index, a note for each row that summarises others, or that may do so."""
    labels, size = _labels(columns), len(columns.every[0].codes)
    if len(labels) == size or (0 in labels and 2 * len(labels) > size and _are_names(labels)):
        return {}  # a table of means has nothing else to give
    named = columns.names.filled() if columns.names else np.ones(size, dtype=bool)
    nameless = np.flatnonzero(~named).tolist() if named.any() else []
    return _Search(columns, labels, nameless).run() if labels or nameless else {}


def _are_names(labels: dict[int, _Label]) -> bool:
    return not any(label.alone for label in labels.values())


def _labels(columns: TableColumns) -> dict[int, _Label]:
    """Return the label of each row that has one."""
    labels: dict[int, _Label] = {}
    names = columns.names
    for column in columns.every:
        is_names = column is names
        leads = is_names or (names is None and column is columns.every[0])
        find = _WITHIN.search if is_names else _LABEL.fullmatch
        words = {
            code: (text, bool(word[1]))
            for code, text in enumerate(column.values)
            if isinstance(text, str)
            and (word := find(text))
            and (word[1] or column not in columns.categories)
        }
        others = (cell for code, cell in enumerate(column.values) if code not in words)
        among = bool(words) and not is_names and any(c != "" and not is_numeric(c) for c in others)
        found = {
            code: _Label(text, clear, is_statistic_name(text), leads, among)
            for code, (text, clear) in words.items()
        }
        rows = np.flatnonzero(column.rows_of(found)).tolist() if found else []
        # Another column may say of most rows that their results are means.
        for row in rows if is_names or 2 * len(rows) <= len(column.codes) else ():
            if is_names or row not in labels:
                labels[row] = found[column.codes[row]]
    return labels


class _Search:
    """Judges the labelled and the nameless rows of one table, from the top down."""

    def __init__(self, columns: TableColumns, labels: dict[int, _Label], nameless: list[int]):
        self.columns, self.labels, self.nameless = columns, labels, set(nameless)
        self.size = len(columns.every[0].codes)
        self.words = columns.names or columns.every[0]
        self.found: dict[int, RowNote] = {}
        plain = np.ones(self.size, dtype=bool)
        plain[[row for row, label in labels.items() if label.alone and label.leads]] = False
        self.tests = np.flatnonzero(plain).tolist()
        given = {column: column.each(_has_value, bool) for column in columns.inputs}
        usual = {c: rows for c, rows in given.items() if 2 * rows[plain].sum() > plain.sum()}
        self.complete = np.all([np.ones(self.size, dtype=bool), *usual.values()], axis=0)
        # A test may lack a category, such as its failure mode, but hardly half of its sizes.
        sizes = [rows for column, rows in usual.items() if column in columns.numbers]
        lacking = sum((~rows for rows in sizes), np.zeros(self.size, dtype=int))
        self.sparse = (lacking > 0) & (2 * lacking >= len(sizes))

    def run(self) -> dict[int, RowNote]:
        # Where most rows have no name, a complete row without one is nothing unusual.
        is_rare = 2 * len(self.nameless) < self.size
        suspects = {*self.labels, *(n for n in self.nameless if is_rare or not self.complete[n])}
        for row in sorted(suspects):
            if row not in self.found and (note := self._judge(row)):
                self.found[row] = note
                self._follow(row)
        # Without a label, only its missing name tells a mean from a replicate that equals it.
        for row in self.nameless & self.found.keys() if self.nameless - self.found.keys() else ():
            if row not in self.labels and self.complete[row]:
                self.found[row] = _question("its numbers are the mean of the rows above")
        return self.found

    def _judge(self, row: int) -> RowNote | None:
        label = self.labels.get(row)
        if label is None:
            return STATISTICS if self._is_statistic(row, labelled=False) else None
        asked = _question(f"it is labelled {quoted(label.text)}")
        has_own_name = self.columns.names and not (row in self.nameless or self._repeats_name(row))
        if (has_own_name and not label.leads) or (label.among_words and self.complete[row]):
            if self._is_statistic(row, labelled=label.clear):
                return asked if label.among_words and not label.leads else STATISTICS
            if not label.leads:
                return None
        plain = label.clear and label.alone
        if (
            (label.clear and self.sparse[row])
            or ((label.alone or label.clear) and not self._has_result(row))
            or self._is_statistic(row, labelled=True)
        ):
            return STATISTICS
        in_block = self.found.get(row - 1) == STATISTICS or self._is_labelled(row + 1)
        if label.alone and label.leads and in_block and not self._shares_inputs(row):
            return STATISTICS
        near = label.clear and self._is_near_a_mean(row)
        if near and not self.complete[row]:
            return STATISTICS
        if near or (plain and label.leads) or (label.alone and self.sparse[row]):
            return asked
        return None

    def _follow(self, row: int) -> None:
        """Take the rows after a statistic as statistics too, if they have its form."""
        shapes = {_shape(self.words[n]) for n in self._above(row)} - {""}
        while self.found[row] == STATISTICS and row + 1 < self.size:
            row += 1
            between = self._is_labelled(row + 1) and not self._shares_inputs(row)
            if _shape(self.words[row]) in shapes or not (self.sparse[row] or between):
                return
            self.found[row] = STATISTICS

    def _above(self, row: int, most: int = _LONGEST_GROUP) -> list[int]:
        end = bisect(self.tests, row - 1)
        return [n for n in self.tests[max(end - 2 * most, 0) : end] if n not in self.found][-most:]

    def _is_labelled(self, row: int) -> bool:
        return row in self.labels and self.labels[row].alone

    def _repeats_name(self, row: int) -> bool:
        return row > 0 and self.words[row] == self.words[row - 1]

    def _has_result(self, row: int) -> bool:
        holders = self.columns.results or self.columns.numbers
        return not holders or any(_has_value(column[row]) for column in holders)

    @cached_property
    def _numbers(self) -> np.ndarray:
        """The numeric fields as a matrix of rows by columns, with NaN for other cells."""
        numbers = [column.each(_number, float) for column in self.columns.numbers]
        return np.column_stack(numbers) if numbers else np.empty((self.size, 0))

    def _shares_inputs(self, row: int) -> bool:
        """Return whether one of its inputs, or else its result, is within a half of a test's."""
        given = ~np.isnan(self._numbers[row])
        inputs = given & ~np.array([c in self.columns.results for c in self.columns.numbers], bool)
        compared = inputs if inputs.any() else given
        own = self._numbers[row, compared]
        others = self._numbers[self._above(row) or self.tests[:_LONGEST_GROUP]][:, compared]
        return bool((np.abs(others - own) <= 0.5 * own).any())

    def _groups(self, row: int, *, whole: bool) -> Iterator[list[int]]:
        """Yield the groups of tests that a row may summarise."""
        above = self._above(row)
        yield from (above[-length:] for length in range(2, len(above) + 1))
        if whole:
            above = self._above(row, self.size)
            start = max((n for n in self.found if above and n < above[-1]), default=-1)
            yield from (above, [n for n in above if n > start])
            yield [n for n in self.tests if n != row and n not in self.found]

    def _is_statistic(self, row: int, *, labelled: bool) -> bool:
        """Return whether all its numbers are one statistic of a group of tests, which differ."""
        given = ~np.isnan(self._numbers[row])
        own = self._numbers[row, given]
        decimals = np.array([len(f"{number:.6g}".partition(".")[2]) for number in own])
        whole = labelled and self._is_labelled(row)
        for group in self._groups(row, whole=whole) if given.any() else ():
            values = np.ma.masked_invalid(self._numbers[group][:, given])
            if len(group) < 2 or not values.count(axis=0).all() or not values.ptp(axis=0).any():
                continue
            shared = (values.ptp(axis=0) == 0) & (values.min(axis=0) == own)
            for statistic in _statistics(values, with_extremes=labelled):
                error = np.abs(np.ma.filled(statistic, np.inf) - own)
                if (shared | (error <= 0.51 * 0.1**decimals)).all():
                    return True
        return False

    def _is_near_a_mean(self, row: int) -> bool:
        """Return whether its numbers are within 2 % of the means of consecutive tests above."""
        given = ~np.isnan(self._numbers[row])
        own, above = self._numbers[row, given], self._numbers[self._above(row)][:, given]
        size = len(above) if given.any() else 0
        windows = (above[a:b] for a in range(size) for b in range(a + 2, size + 1))
        return any(np.allclose(window.mean(axis=0), own, rtol=0.02, atol=0) for window in windows)


def _question(evidence: str) -> RowNote:
    return RowNote(SKIP, f"{evidence}. Is it a test, or a statistic of other rows?", True)


def _statistics(values: np.ma.MaskedArray, *, with_extremes: bool) -> Iterator[np.ndarray]:
    """Yield statistics of each column of ``values``."""
    mean, deviation = values.mean(axis=0), values.std(axis=0, ddof=1)
    variation = (deviation / mean).filled(0)
    yield from (mean, deviation, values.std(axis=0), variation, 100 * variation)
    if with_extremes:
        yield from (values.min(axis=0), values.max(axis=0), values.sum(axis=0), values.ptp(axis=0))
        yield np.nanmedian(values.filled(np.nan), axis=0)


def _shape(name: Cell) -> str:
    """Return a name's pattern, with each number as 0 (K0 for K4); empty if it has no number."""
    shape, numbers = re.subn(r"\d+", "0", cell_text(name))
    return shape if numbers and isinstance(name, str) else ""


def _has_value(cell: Cell) -> bool:
    text = cell_text(cell)
    return not (is_no_value(text) or is_statistic_name(text))


def _number(cell: Cell) -> float:
    found = _NUMBER.fullmatch(cell_text(cell))
    return float(found[1].replace(",", ".")) if found else np.nan

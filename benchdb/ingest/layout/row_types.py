"""Separate tests from other rows: banners, notes, statistics, predictions and repeated headers.

A banner is a row with a single text that names the study or group of the rows below it.
"""

import re
from bisect import bisect
from collections import defaultdict

import numpy as np

from benchdb.ingest.cells import Cells, cell_text, clean_name, is_not_given, is_numeric
from benchdb.ingest.layout.headers import Header
from benchdb.ingest.layout.sheet import Sheet
from benchdb.ingest.layout.summary_rows import (
    find_summaries,
    is_statistic_name,
    named_like_statistics,
)
from benchdb.ingest.options import IGNORE, ReadOptions
from benchdb.ingest.problems import Problem, listed, name_rows
from benchdb.ingest.vocabulary.header_matching import Vocabulary, header_key
from benchdb.ingest.vocabulary.symbols import names_authors, says_computed, says_measured
from benchdb.ingest.vocabulary.unit_parsing import find_unit

SERIES = "series"
"""The extra column that stores the banners which do not name a study."""

_REPEATED_HEADER = "the header again"
_NOTE = re.compile(
    r"[*†‡§¹²³⁴⁵⁶⁷⁸⁹ᵃᵇᶜᵈᵉᶠ]|\(?[a-f1-9*]\)\s*\w{2}|[a-f1-9][.:]? [A-Za-z]{2,} \w|\S+ ?= ?\D|# |"
    r"(?i:(?:foot)?notes?\b|n\.?b\b|sources?:|remarks?:|legend|key:|abbreviations|where\b|注)|"
    r".*(?i:\bcontinued\b|\bcont\.)"
)
_ORIGIN = re.compile(
    r"((data|result|row) )?(type|kind|method|origin|source)?|data|results?|exp\W+\w+\.?", re.I
)
_NAMES_A_GROUP = re.compile(
    r"\b(series|serie|group|set|phase|batch|type|beams?|specimens?|prisms?|controls?|[ABCG]?FRP|"
    r"NSM|EBR?|(un)?strengthened|reference|sheets?|strips?|plates?|laminates?|\d+ ?(mm|MPa))\b",
    re.IGNORECASE,
)


def keep_tests(sheet: Sheet, known: Vocabulary, options: ReadOptions, *, one_study: bool) -> Sheet:
    """Return the sheet with only its tests, and a notice for each row that is left out.

    Args:
        one_study: True for a paper's table. Its banners name a study only if they cite one.
    """
    fields = sheet.fields(known, options)
    live = [
        index
        for index, header in enumerate(sheet.headers)
        if (header.position not in sheet.unread or fields[index])
        and fields[index] != (IGNORE,)
        and any(value != "" for value in sheet.columns[index].values)
    ]
    filled = np.zeros(len(sheet.row_numbers), dtype=bool)
    for index in live:
        filled |= sheet.columns[index].filled()
    sheet = sheet if filled.all() else sheet.take(filled)
    if sheet.is_export or len(live) < 2:
        return sheet

    sheet = _without_column_numbers(sheet, live)
    rows = _Rows(sheet, live, known, options)
    rows.classify_text_rows()
    rows.classify_predictions()
    sheet = rows.with_banners(one_study=one_study or "study" in options.constants)
    for what, found in rows.left.items():
        sheet.notices.append(f"Left out {name_rows(sheet.row_numbers[found].tolist())}: {what}.")
    others = [row for found in rows.left.values() for row in found] + list(rows.banners)
    sheet = _without(sheet, others)

    columns = [sheet.columns[index] for index in live]
    kinds = [set(fields[index]) & known.fields.keys() - {"specimen", "study"} for index in live]
    numeric = [column for column, own in zip(columns, kinds, strict=True) if own & known.numbers]
    worded = [column for column, own in zip(columns, kinds, strict=True) if own - known.numbers]
    names = None if rows.name is None else sheet.columns[rows.name]
    summaries = find_summaries(columns, names, numeric, worded)
    if summaries:
        numbers = name_rows(sheet.row_numbers[summaries].tolist())
        labels = [cell_text(names[row]) for row in summaries if names and names[row] != ""]
        which = f" ({listed(labels, 6)})" if labels else ""
        sheet.notices.append(f"Left out {numbers}: statistics of other rows{which}.")
    if names and (kept := named_like_statistics(names, summaries)):
        sheet.notices.append(f"Read as tests, though named like statistics: {listed(kept, 6)}.")
    return _without(sheet, summaries)


def _without_column_numbers(sheet: Sheet, live: list[int]) -> Sheet:
    """Drop rows that number the columns, (1), (2), (3), as theses do under a header."""
    first = sheet.columns[live[0]]
    starts = (code for code, value in enumerate(first.values) if value in (1, "1", "(1)", "[1]"))
    rows = np.flatnonzero(first.rows_of(starts))
    for number, index in enumerate(live[1:], 2):
        texts = sheet.columns[index].take(rows).each(lambda cell: cell_text(cell).strip("()[]"))
        rows = rows[texts == str(number)]
    if not len(rows) or rows[0] > 0 or len(live) < (3 if first[0] in ("(1)", "[1]") else 4):
        return sheet
    numbers = name_rows(sheet.row_numbers[rows].tolist())
    sheet.notices.append(f"Left out {numbers}: the columns' numbers.")
    return _without(sheet, rows.tolist())


def _without(sheet: Sheet, rows: list[int]) -> Sheet:
    return sheet.take(np.delete(np.arange(len(sheet.row_numbers)), rows)) if rows else sheet


class _Rows:
    """Classifies the rows that are not tests.

    Attributes:
        live: The indices of the columns that are in use.
        left: The rows to leave out, by reason.
        banners: The text of each banner, by row.
    """

    def __init__(self, sheet: Sheet, live: list[int], known: Vocabulary, options: ReadOptions):
        self.sheet, self.live, self.known = sheet, live, known
        self.name = sheet.index_of("specimen", known, options)
        self.study = sheet.index_of("study", known, options)
        self.left: dict[str, list[int]] = defaultdict(list)
        self.banners: dict[int, str] = {}
        self._text_rows = self._without_numbers()
        self._tests = np.delete(np.arange(len(sheet.row_numbers)), self._text_rows).tolist()

    def classify_text_rows(self) -> None:
        """Classify the rows that hold no number as headers, notes or banners."""
        if not self._tests:
            return
        for row in self._text_rows:
            cells = self._texts(row)
            texts = list(dict.fromkeys(cells.values()))
            if not texts:
                continue
            last = row > self._tests[-1]
            if len(texts) > 1 and all(self._repeats_header(n, text) for n, text in cells.items()):
                self.left[_REPEATED_HEADER].append(row)
            elif len(texts) > 1 and not last and self._is_header(texts):
                self._second_table(row)
                return
            elif len(cells) > len(texts) or not self._is_name(row, *texts):
                wordy = len(texts) <= 2 and (" " in texts[-1] or self._is_detached(row))
                if _NOTE.match(texts[0]) or (last and (wordy or len(texts) == 1 < len(cells))):
                    self.left["notes"].append(row)
                    self.sheet.footnotes += " ".join(texts)
                elif len(texts) == 1 and not last and self._is_banner(row, cells):
                    self.banners[row] = texts[0]

    def classify_predictions(self) -> None:
        """Find rows of predictions: those under a banner that says so, or marked in a column."""
        computed = np.zeros(len(self.sheet.row_numbers), dtype=bool)
        for row, text in self.banners.items():
            computed[row:] = says_computed(text) and not names_authors(text)
        for index in filter(self._is_origin, self.live):
            cells = self.sheet.columns[index]
            words = {n: v for n, v in enumerate(cells.values) if type(v) is str and v}
            marks = [n for n, word in words.items() if says_computed(word)]
            if marks and all(says_measured(w) or says_computed(w) for w in words.values()):
                computed |= cells.rows_of(marks)
        if rows := [row for row in self._tests if computed[row]]:
            self.left["predictions, not tests"] += sorted(
                rows + [n for n in self.banners if computed[n]]
            )
            self.banners = {row: text for row, text in self.banners.items() if not computed[row]}

    def _is_origin(self, index: int) -> bool:
        """Return whether a column says where the whole row comes from, and is not an input."""
        return bool(_ORIGIN.fullmatch(self.sheet.headers[index].name))

    def with_banners(self, *, one_study: bool) -> Sheet:
        """Return the sheet with each banner's text as the study or group of the rows below."""
        sheet, banners = self.sheet, dict(self.banners)
        if not banners:
            return sheet
        if self._tests[0] < min(banners) and sheet.title and self.left.get(_REPEATED_HEADER):
            banners[-1] = sheet.title  # each study has its own header, and this is the first's
        own = None if self.study is None else sheet.columns[self.study]
        has_studies = own is not None and own.filled()[self._tests].all()
        studies, series = [], []
        study = group = ""
        for row in range(-1, len(sheet.row_numbers)):
            if text := banners.get(row):
                generic = _NAMES_A_GROUP.search(text) or (
                    says_measured(text) and len(text.split()) < 3
                )
                plain = not one_study and not generic
                is_study = not has_studies and (plain or names_authors(text))
                study, group = (text, "") if is_study else (study, text)
            studies.append(study if row < 0 or own is None or own[row] == "" else own[row])
            series.append(group)
        for name, texts, index in (("study", studies, self.study), (SERIES, series, None)):
            if found := [text for text in banners.values() if text in set(texts)]:
                sheet = sheet.with_column(name, Cells.listing(texts[1:]), index)
                sheet.notices.append(f"Read as the {name} of the rows below: {listed(found, 6)}.")
        return sheet

    def _without_numbers(self) -> list[int]:
        columns = self.sheet.columns
        rows = np.arange(len(self.sheet.row_numbers))
        for index in self.live:
            if index not in (self.name, self.study) and len(rows):
                rows = rows[~columns[index].take(rows).each(_is_value, bool)]
        return list(rows.tolist())

    def _texts(self, row: int) -> dict[int, str]:
        columns = self.sheet.columns
        texts = {index: clean_name(cell_text(columns[index][row])) for index in self.live}
        if self.study in texts and row and columns[self.study][row] == columns[self.study][row - 1]:
            del texts[self.study]  # merged down the side
        return {index: text for index, text in texts.items() if not is_not_given(text)}

    def _repeats_header(self, index: int, text: str) -> bool:
        header = self.sheet.headers[index]
        parts = (*header.parts, header.title, header.unit)
        if header_key(text) in map(header_key, parts):
            return True
        own, again = header.meaning(self.known), Header(0, text).meaning(self.known)
        return bool(own.fields) and own.fields == again.fields and again.unit in (None, own.unit)

    def _is_header(self, texts: list[str]) -> bool:
        known = sum(
            len(t) > 1 and bool(self.known.meaning(t).fields or find_unit(t)) for t in texts
        )
        return known > 1 and 2 * known > len(texts)

    def _second_table(self, start: int) -> None:
        """Leave out all rows from a different header on, since its columns mean other things."""
        below = range(start, len(self.sheet.row_numbers))
        tests = self._tests[bisect(self._tests, start) :]
        if not all(any(map(is_statistic_name, self._texts(row).values())) for row in tests):
            message = (
                f"row {self.sheet.row_numbers[start]} begins another table, with other columns or "
                "units. Give each table a sheet or a file of its own."
            )
            self.sheet.problems.append(Problem(message))
        self.left["a block under another header"] += below

    def _is_name(self, row: int, text: str, *more: str) -> bool:
        """Return whether this is a specimen with no values, judging by the names next to it."""
        if self.name is None or self.sheet.columns[self.name][row] != text:
            return False
        after = bisect(self._tests, row)
        near = [
            self.sheet.columns[self.name][n] for n in self._tests[max(after - 1, 0) : after + 1]
        ]
        shapes = {re.sub(r"\d+", "0", cell_text(name)) for name in near}
        short = len(text.split()) == 1 and (len(text) < 5 or bool(re.search(r"\d", text)))
        plain = short and not (
            more or names_authors(text) or _NOTE.match(text) or self._is_detached(row)
        )
        return plain or re.sub(r"\d+", "0", text) in shapes

    def _is_detached(self, row: int) -> bool:
        """Return whether several blank rows separate this row from the last test."""
        numbers = self.sheet.row_numbers
        return bool(row > self._tests[-1] and numbers[row] - numbers[row - 1] > 2)

    def _is_banner(self, row: int, cells: dict[int, str]) -> bool:
        (index, text), *merged = cells.items()
        announces = names_authors(text) or (says_computed(text) and " " in text)
        if merged or announces or index == self.study:
            return True
        # A first banner counts only if it is above the first tests.
        patterned = bool(self.banners) or row < self._tests[0] or bool(self.sheet.title)
        return index == self.live[0] and (patterned or bool(_NAMES_A_GROUP.match(text)))


def _is_value(cell: object) -> bool:
    """Return whether the cell is a number, perhaps with a remark, and not a sentence."""
    return not isinstance(cell, str) or (is_numeric(cell) and not re.match(r"\d+ \w+ \w+ \w", cell))

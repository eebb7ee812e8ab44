"""Separate tests from other rows: banners, notes, statistics, predictions and repeated headers.

A banner is a row with a single text that names the study or group of the rows below it.
"""

import re
from bisect import bisect
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise

import numpy as np

from benchdb.fields import IDENTITY
from benchdb.ingest.cells import Cells, cell_text, clean_name, is_not_given, is_numeric
from benchdb.ingest.layout.headers import Header
from benchdb.ingest.layout.sheet import Sheet
from benchdb.ingest.layout.summary_rows import (
    TableColumns,
    find_summaries,
    is_statistic_name,
    named_like_statistics,
)
from benchdb.ingest.options import IGNORE, ReadOptions
from benchdb.ingest.problems import Problem, listed, name_rows, quoted
from benchdb.ingest.roles import ONLY_WITH_FRP, SKIP, RowNote, describes_frp
from benchdb.ingest.vocabulary.header_matching import Vocabulary, header_key
from benchdb.ingest.vocabulary.symbols import names_authors, says_computed, says_measured
from benchdb.ingest.vocabulary.unit_parsing import find_unit

SERIES = "series"
"""The extra column that stores the banners which do not name a study."""

OTHER_TABLE = "a block under another header"
"""The reason to skip the rows of a second table, whose columns mean other things."""

_REPEATED_HEADER = "the header again"
_PREDICTIONS = "predictions, not tests"
_OF_RESULTS = re.compile(
    r"result|value|load|capacit|strength|analys|model|simulat|predict|stud|\bFE[AM]?\b", re.I
)
_COMPUTED_SUFFIX = re.compile(r"[-_ (]+[A-Za-z.]+\)?$")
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


def classify_rows(
    sheet: Sheet, known: Vocabulary, options: ReadOptions, *, one_study: bool
) -> Sheet:
    """Return the sheet with a note for each row that is not a test, or may not be one.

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

    rows = _Rows(sheet, live, known, options)
    rows.classify_text_rows()
    rows.classify_predictions()
    rows.classify_continuations()
    sheet = replace(sheet, notes=rows.notes())
    _note_summaries(sheet, rows)
    left_out = defaultdict(list)
    for row in np.flatnonzero(sheet.skipped).tolist():
        if row not in rows.banners:
            left_out[sheet.notes[row].why].append(row)
    for why, found in left_out.items():
        sheet.notices.append(f"Left out {name_rows(sheet.row_numbers[found].tolist())}: {why}.")
    return rows.with_banners(sheet, one_study=one_study or "study" in options.constants)


def keep_tests(sheet: Sheet, known: Vocabulary, options: ReadOptions, *, one_study: bool) -> Sheet:
    """Return the sheet without the rows that `classify_rows` skips."""
    return classify_rows(sheet, known, options, one_study=one_study).tests()


def _note_summaries(sheet: Sheet, rows: "_Rows") -> None:
    """Add notes for the statistics among the rows that are not skipped yet."""
    tests, known = sheet.tests(), rows.known
    indexes = np.flatnonzero(~sheet.skipped).tolist()

    def holding(wanted: Callable[[set[str]], object]) -> list[Cells]:
        return [tests.columns[n] for n, fields in rows.fields.items() if wanted(fields)]

    def is_input(fields: set[str]) -> bool:
        optional = known.results | ONLY_WITH_FRP | {"note", "assumed"}
        of_frp = known.kind != "bond" and any(map(describes_frp, fields))
        return not of_frp and optional.isdisjoint(fields)

    names = None if rows.name is None else tests.columns[rows.name]
    found = find_summaries(
        TableColumns(
            every=[tests.columns[index] for index in rows.live],
            names=names,
            numbers=holding(known.numbers.intersection),
            categories=holding(lambda fields: fields - known.numbers),
            inputs=holding(is_input),
            results=holding(known.results.intersection),
        )
    )
    sheet.notes |= {indexes[row]: note for row, note in found.items()}
    if names and (kept := named_like_statistics(names, list(found))):
        sheet.notices.append(f"Read as tests, though named like statistics: {listed(kept, 6)}.")


def _column_numbers(sheet: Sheet, live: list[int]) -> list[int]:
    """Return the rows that number the columns, (1), (2), (3), as theses do under a header."""
    first = sheet.columns[live[0]]
    starts = (code for code, value in enumerate(first.values) if value in (1, "1", "(1)", "[1]"))
    rows = np.flatnonzero(first.rows_of(starts))
    for number, index in enumerate(live[1:], 2):
        texts = sheet.columns[index].take(rows).each(lambda cell: cell_text(cell).strip("()[]"))
        rows = rows[texts == str(number)]
    if not len(rows) or rows[0] > 0 or len(live) < (3 if first[0] in ("(1)", "[1]") else 4):
        return []
    return list(rows.tolist())


class _Rows:
    """Classifies the rows that are not tests.

    Attributes:
        live: The indices of the columns that are in use.
        fields: By index, the fields that each of them may be, apart from the names.
        left: The rows to leave out, by reason.
        questions: The rows that may or may not be tests.
        banners: The text of each banner, by row.
    """

    def __init__(self, sheet: Sheet, live: list[int], known: Vocabulary, options: ReadOptions):
        self.sheet, self.live, self.known = sheet, live, known
        self.name = sheet.index_of("specimen", known, options)
        self.study = sheet.index_of("study", known, options)
        self.fields = {
            index: own
            for index, fields in enumerate(sheet.fields(known, options))
            if index in live and (own := set(fields) & known.fields.keys() - set(IDENTITY))
        }
        self.questions: dict[int, RowNote] = {}
        self.left: dict[str, list[int]] = defaultdict(list)
        self.banners: dict[int, str] = {}
        self._text_rows = self._without_numbers()
        numbering = self.left["the columns' numbers"] = _column_numbers(sheet, live)
        self._text_rows = sorted({*self._text_rows} - {*numbering})
        others = self._text_rows + numbering
        self._tests = np.delete(np.arange(len(sheet.row_numbers)), others).tolist()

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
        """Find rows of predictions: those under a banner that says so, or marked in a column.

        The word decides only if the file also marks tests as measured, or has these specimens
        already. Otherwise it raises a question.
        """
        starts = [*self.banners, len(self.sheet.row_numbers)]
        marks_tests = any(says_measured(text) for text in self.banners.values())
        for (start, end), text in zip(pairwise(starts), list(self.banners.values()), strict=True):
            if _announces_predictions(text):
                rows = self._tests[bisect(self._tests, start) : bisect(self._tests, end)]
                self._predictions(rows, f"under {quoted(text)}", is_sure=marks_tests)
                if rows and rows[0] not in self.questions:
                    self.left[_PREDICTIONS].append(start)
                    del self.banners[start]
        for index in filter(self._is_origin, self.live):
            cells = self.sheet.columns[index]
            words = {n: v for n, v in enumerate(cells.values) if type(v) is str and v}
            marks = [n for n, word in words.items() if says_computed(word)]
            if marks and all(says_measured(w) or says_computed(w) for w in words.values()):
                rows = np.intersect1d(np.flatnonzero(cells.rows_of(marks)), self._tests).tolist()
                place = f"marked {quoted(words[marks[0]])}"
                self._predictions(rows, place, is_sure=len(marks) < len(words))

    def _predictions(self, rows: list[int], place: str, *, is_sure: bool) -> None:
        names = np.array([]) if self.name is None else self.sheet.columns[self.name].each(cell_text)
        others = {"", *(names[n] for n in {*self._tests} - {*rows})} if len(names) else set()
        # A prediction for K1 is called K1 too, or K1-FE, or nothing.
        stems = ({names[n], _COMPUTED_SUFFIX.sub("", names[n])} for n in rows)
        if is_sure or (len(others) > 1 and all(stem & others for stem in stems)):
            self.left[_PREDICTIONS] += rows
        else:
            question = f"it is {place}. Is it a test, or a prediction?"
            self.questions |= dict.fromkeys(rows, RowNote(SKIP, question, True))

    def classify_continuations(self) -> None:
        """Find rows that only add to the other columns of the specimen above, such as a gauge."""
        results = [n for n, fields in self.fields.items() if fields & self.known.results]
        if self.name is None or not results or not self._tests:
            return
        names, result = self.sheet.columns[self.name], self.sheet.columns[results[0]]
        merged = result.rows_of(n for n, each in result.formats.items() if each.merged[0])
        rows = np.delete(np.arange(len(self.sheet.row_numbers)), [0, *self.notes()])
        rows = rows[(merged | ~names.filled())[rows]]
        for index in (self.name, *self.fields):
            cells = self.sheet.columns[index]
            repeats = merged[rows] & (cells.codes[rows] == cells.codes[rows - 1])
            rows = rows[repeats | ~cells.filled()[rows]]
        self.left["a further line of the specimen above"] += rows.tolist()

    def notes(self) -> dict[int, RowNote]:
        """Return a note for each row that was classified."""
        banners = {n: RowNote(SKIP, f"the heading {quoted(t)}") for n, t in self.banners.items()}
        left = {row: RowNote(SKIP, why) for why, rows in self.left.items() for row in rows}
        return self.questions | banners | left

    def _is_origin(self, index: int) -> bool:
        """Return whether a column says where the whole row comes from, and is not an input."""
        return bool(_ORIGIN.fullmatch(self.sheet.headers[index].name))

    def with_banners(self, sheet: Sheet, *, one_study: bool) -> Sheet:
        """Return the sheet with each banner's text as the study or group of the rows below."""
        banners = dict(self.banners)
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
                if index is None:
                    sheet.guesses[len(sheet.headers)] = "Each row takes the heading above it."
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
        self.left[OTHER_TABLE] += below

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
        # A remark may follow the name, as in "K3 (damaged)".
        pattern = re.sub(r"\d+", "0", text)
        with_remark = "0" in (first := re.split(r"[\s(:,]", pattern)[0]) and first in shapes
        is_heading = more or names_authors(text) or re.search("series|group", text, re.IGNORECASE)
        return plain or pattern in shapes or (with_remark and not is_heading)

    def _is_detached(self, row: int) -> bool:
        """Return whether several blank rows separate this row from the last test."""
        numbers = self.sheet.row_numbers
        return bool(row > self._tests[-1] and numbers[row] - numbers[row - 1] > 2)

    def _is_banner(self, row: int, cells: dict[int, str]) -> bool:
        (index, text), *merged = cells.items()
        announces = names_authors(text) or (says_computed(text) and " " in text)
        if merged or announces or index == self.study:
            return True
        # A first banner counts only above the first tests, or above the header of its own rows.
        has_header = bool(self.sheet.title) and row + 1 in self._text_rows
        patterned = bool(self.banners) or row < self._tests[0] or has_header
        return index == self.live[0] and (patterned or bool(_NAMES_A_GROUP.match(text)))


def _announces_predictions(banner: str) -> bool:
    """Return whether a banner calls the results calculated, and not some input of the tests."""
    of_results = len(banner.split()) <= 3 or _OF_RESULTS.search(banner)
    return bool(says_computed(banner) and of_results and not names_authors(banner))


def _is_value(cell: object) -> bool:
    """Return whether the cell is a number, perhaps with a remark, and not a sentence."""
    return not isinstance(cell, str) or (is_numeric(cell) and not re.match(r"\d+ \w+ \w+ \w", cell))

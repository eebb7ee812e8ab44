"""Decide which rows are control beams: the unstrengthened beams of a test programme.

The evidence is what a row says about its FRP. A name such as "REF" is never enough by itself.
"""

import re
from collections.abc import Callable, Iterable
from functools import cached_property

import numpy as np
import pandas as pd

from benchdb.ingest.cells import Cell, cell_text, clean_name, is_no_value
from benchdb.ingest.columns.column import Column
from benchdb.ingest.columns.matching import Matcher
from benchdb.ingest.layout.sheet import Sheet
from benchdb.ingest.problems import Problem, listed, located
from benchdb.ingest.roles import CONTROL, RowNote, describes_frp
from benchdb.ingest.vocabulary.category_names import standard_spelling

_CONTROL_NAME = re.compile(
    r"(?<![a-z])(?:control|ctrl|ref|reference|unstrengthened)(?![a-z])|^CB\d?$|\bCON\b", re.I
)
_NO_FRP = re.compile(
    r"(un|non|not)[- ]?strengthened|(control|reference)( beam| specimen)?|"
    r"(no|without) ([ABCG]?FRP|strengthening)",
    re.IGNORECASE,
)
_OF_TECHNIQUE = RowNote(CONTROL, "its technique is none")
_ZERO = re.compile(r"0+([.,]0*)?")
_COUNTS = ("plies", "frp_count")
_OF_EVERY_BEAM = (
    "fc_mpa",
    "cube_strength_mpa",
    "width_mm",
    "web_width_mm",
    "height_mm",
    "depth_mm",
)

Findings = list[tuple[np.ndarray, RowNote]]
"""Masks of rows, each with the note that those rows get."""


def gives_no_frp(cell: Cell) -> bool:
    """Return whether a cell of an FRP column is blank, zero, or a word such as "unstrengthened"."""
    text = cell_text(cell)
    return bool(is_no_value(text) or _ZERO.fullmatch(text) or _NO_FRP.fullmatch(text))


def decide_roles(
    sheet: Sheet, matcher: Matcher, *, asks: bool, ask_always: bool = False
) -> dict[int, RowNote]:
    """Return, by row index, a note for each control beam and each row whose role is in question.

    The questions are added to the matcher's problems.

    Args:
        sheet: The rows that are not skipped.
        matcher: Their columns, with the cells cleaned.
        asks: False for specimens that are only to be predicted. Then blanks mark no control beam,
            and a row in question is read as a test.
        ask_always: Whether to ask about a row even if the answer changes no stored number.
    """
    if sheet.is_worksheet:
        return sheet.notes
    rows = _Evidence(matcher, len(sheet.row_numbers))
    findings = [(rows.technique_is("none"), _OF_TECHNIQUE)]
    if matcher.known.kind != "bond" and not matcher.is_export:
        findings += rows.stated()
        findings += rows.inferred(findings, ask_always=ask_always) if asks else []
    # The first finding for a row stands.
    notes = {n: note for found, note in findings[::-1] for n in np.flatnonzero(found).tolist()}
    notes |= sheet.notes if asks else {}
    _report(notes, sheet.row_numbers, rows.texts("specimen"), matcher)
    return notes


def _report(
    notes: dict[int, RowNote], numbers: np.ndarray, names: np.ndarray, matcher: Matcher
) -> None:
    """Add the questions to the problems, and a notice of the control beams that were inferred."""
    inferred = []
    for row, note in sorted(notes.items()):
        number = int(numbers[row])
        if note.is_question and note.role == CONTROL:
            # Other rows depend on the answer, so this one cannot simply be left out.
            matcher.refuse(located(note.question, [number], None))
        elif note.is_question:
            matcher.problems.append(Problem(note.question, number))
        elif note != _OF_TECHNIQUE:
            inferred.append(names[row] or f"row {number}")
    if inferred:
        matcher.notices.append(f"Read as control beams, without FRP: {listed(inferred)}.")


class _Evidence:
    """What the cells of each row say about its FRP, as masks of rows."""

    def __init__(self, matcher: Matcher, size: int) -> None:
        self.matcher, self.size, self.constants = matcher, size, matcher.options.constants
        # A column that is still in question counts if it is most likely the FRP's.
        of_frp = [c for c in matcher.columns if c.candidates and describes_frp(c.candidates[0])]
        # A table of series or materials says little about a single beam.
        self.frp = [column for column in of_frp if not column.is_shared] or of_frp
        self.is_given_frp = any(column.is_shared for column in of_frp) or any(
            name == "technique" or describes_frp(name) for name in self.constants
        )
        self.may_lack_frp = ~self.technique_is("EB", "NSM")

    @cached_property
    def _values(self) -> np.ndarray:
        """The number of FRP columns in which each row has a value."""
        return sum((self._has([column]) for column in self.frp), np.zeros(self.size, dtype=int))

    @cached_property
    def _has_frp(self) -> np.ndarray:
        return np.asarray((self._values > 0) | ~self.may_lack_frp | self._has(["frp_shear_kn"]))

    @cached_property
    def _dashes(self) -> np.ndarray:
        """The rows in which no FRP cell is simply blank."""
        return ~self._where(self.frp, lambda text: not text)

    def stated(self) -> Findings:
        """Return the rows that the file or the user calls unstrengthened, or names as controls."""
        if not self.may_lack_frp.any():
            return []
        # With --zero-unknown, a zero says nothing.
        counts = () if self.matcher.options.zero_unknown else _COUNTS
        none = self._where(counts, _ZERO.fullmatch) | self._where(self.frp, _NO_FRP.fullmatch)
        names, wanted = self.texts("specimen"), self.texts("control_specimen")
        named = (self._studies + "\n" + wanted)[wanted != ""]
        referred = pd.Index(self._studies + "\n" + names).isin(set(named))
        referred &= ~self._has_frp | (self.may_lack_frp & (names == wanted))
        return [
            (none & self.may_lack_frp, RowNote(CONTROL, "its FRP cells say that it has none")),
            (referred, RowNote(CONTROL, "it is named as a control beam")),
        ]

    def inferred(self, stated: Findings, *, ask_always: bool) -> Findings:
        """Return the rows whose blanks show that they are control beams, or that they may be."""
        if not self.may_lack_frp.any():
            return []
        has_frp, values, evident = self._has_frp, self._values, self._lacks_only_frp()
        certain = np.any([evident, *(rows for rows, _ in stated)], axis=0)
        only_shared = all(column.is_shared for column in self.frp) and self.may_lack_frp
        undecided = ~has_frp & ~certain
        named = (undecided | (only_shared & ~certain & ~self._has(["frp_shear_kn"]))) & self._where(
            ["specimen"], _CONTROL_NAME.search
        )
        bare = undecided & self._in_study(values > 0)
        results = self._has(["total_shear_kn", "failure_load_kn"])
        needed = results & self._in_study(
            (results & ~certain & ~named & ~self._has(["frp_shear_kn", "control_shear_kn"]))
            & (self.matcher.known.kind == "shear" and "control_shear_kn" not in self.constants)
        )
        unsure = named & (needed | self.is_given_frp | ask_always)
        # A constant for the very column that is blank shows that the user expects FRP there.
        is_filled = any(column.field in self.constants for column in self.frp)
        unsure |= bare & self._dashes & ((self.is_given_frp and not is_filled) or ask_always)
        unsure |= bare & needed & ~self._in_study(certain | named)
        question = "the file gives it no FRP. Is it a control beam, or a strengthened one?"
        return [
            (evident, RowNote(CONTROL, "it has no FRP, unlike the other beams")),
            (named & bare & needed, RowNote(CONTROL, "it has no FRP, and is named like a control")),
            (unsure, RowNote(CONTROL, question, True)),
        ]

    def technique_is(self, *words: str) -> np.ndarray:
        """Return the rows whose own technique is one of these."""
        field = self.matcher.known.fields["technique"]
        return self._where(["technique"], lambda text: standard_spelling(field, text) in words)

    def _lacks_only_frp(self) -> np.ndarray:
        """Return the rows that lack several FRP values which their study has, and nothing else.

        Blanks can also mean "unknown" or "as above". Then other cells are blank too, or most rows.
        """
        has_frp = self._has_frp
        rows = ~has_frp & self._in_study(self._values > 1)
        for name in _OF_EVERY_BEAM:
            given = self._has([name])
            rows &= given | self._in_study(has_frp & ~given)
        shares = pd.Series(has_frp).groupby(self._studies).transform("mean").to_numpy()
        return np.asarray(rows & ((shares >= 0.5) | self._dashes))

    @cached_property
    def _studies(self) -> np.ndarray:
        return np.asarray(self.texts("dataset") + "\n" + self.texts("study"))

    def _in_study(self, rows: np.ndarray) -> np.ndarray:
        """Return the rows whose study has one of these rows."""
        studies = self._studies
        return np.asarray(pd.Index(studies).isin(set(studies[rows])))

    def texts(self, name: str) -> np.ndarray:
        """Return each row's text in a field, from its cell or from the user's constant."""
        shared = clean_name(cell_text(self.constants.get(name, "")))
        if column := self.matcher.of(name):
            return column.cells.each(lambda cell: clean_name(cell_text(cell)) or shared)
        return np.full(self.size, shared, dtype=object)

    def _has(self, names: Iterable[str | Column]) -> np.ndarray:
        return self._where(names, lambda text: not gives_no_frp(text))

    def _where(self, names: Iterable[str | Column], holds: Callable[[str], object]) -> np.ndarray:
        """Return the rows in which ``holds`` is true of the cell of any of these columns."""
        rows = np.zeros(self.size, dtype=bool)
        columns = (self.matcher.of(name) if isinstance(name, str) else name for name in names)
        for column in filter(None, columns):
            rows |= column.cells.each(lambda cell: bool(holds(cell_text(cell))), bool)
        return rows

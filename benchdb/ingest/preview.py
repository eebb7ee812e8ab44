"""The preview of an import: repeated tests, and how many tests each track and model takes.

`benchdb.api.import_preview` computes it, because that needs the tracks and models.
"""

from dataclasses import dataclass

import pandas as pd

from benchdb._util.plurals import count
from benchdb.fields import MEASURED, Field
from benchdb.ingest.problems import quoted, shell_word

_MOST_NAMED = 20  # rows merged within the file; `Outlook.repeats` has all


@dataclass(frozen=True)
class Gap:
    """A column whose blank cells keep tests from models or out of tracks.

    Attributes:
        tests: The number of tests that are held back.
        unread: The header of an unread column that may give the field.
        meaning: The field that this unread column would be mapped to.
    """

    field: Field
    tests: int
    models: tuple[str, ...]
    tracks: tuple[str, ...]
    unread: str = ""
    meaning: str = ""

    @property
    def effect(self) -> str:
        """A phrase that counts the tests, models and tracks affected."""
        kept = [f"from {count(len(self.models), 'model')}"] * bool(self.models)
        kept += [f"out of {count(len(self.tracks), 'track')}"] * bool(self.tracks)
        return f"its blanks keep {count(self.tests, 'test')} {' and '.join(kept)}"

    def __str__(self) -> str:
        return f"The column most missed is {self.field.name}: {self.effect}. {self._remedy()}"

    def _remedy(self) -> str:
        if self.unread:
            option = shell_word(f"{self.unread}={self.meaning}")
            return f"If the column {quoted(self.unread)} gives it: --map {option}."
        if self.field.name in MEASURED.values():
            return "Add it as a column, or the total shear of a control beam."
        words = ("yes", "no") if self.field.type == "boolean" else self.field.choices
        form = f", one of {', '.join(words)}" if words else ""
        return f"Add it as a column{form}; or, if all share it, --set {self.field.name}=VALUE."


@dataclass(frozen=True, eq=False)
class Outlook:
    """What a file's valid rows mean for the benchmark, whether new, changed or unchanged.

    Attributes:
        tests: The number of valid rows.
        repeats: ``row``, then the ``dataset, study, specimen`` of a test that it repeats, and
            any ``disagreement`` or ``conversion`` between the two. ``in_file`` names both rows if
            that test is in the file too, and is "" if it is a stored one.
        tracks: ``track, title, tests``, before repeats and flagged tests are left out.
        models: ``model, title, tests, extrapolated, reason``: how many tests the model scores, how
            many of those are outside its range, and the most common reason for the rest.
        gap: The missing column that holds back the most.
        estimated: Whether the file is so long that models were tried on a sample of it.
        missing: Every column whose blanks keep tests from a model or out of a track.
    """

    tests: int
    repeats: pd.DataFrame
    tracks: pd.DataFrame
    models: pd.DataFrame
    gap: Gap | None
    estimated: bool = False
    missing: tuple[str, ...] = ()

    @property
    def repeated(self) -> int:
        """How many of the tests repeat stored ones, or other rows of the file."""
        return int(self.repeats["row"].nunique())

    def __str__(self) -> str:
        tracks = _by_size(self.tracks, "track")
        about = " (estimated from a sample)" if self.estimated else ""
        lines = [self.repeats_told(), f"Tests that each track takes, of {self.tests:,}:", *tracks]
        lines += [f"Tests that each model takes{about}:", *_by_size(self.models, "model")]
        lines += [str(self.gap)] if self.gap else []
        if self.missing:
            names = ", ".join(self.missing)
            lines.append(f"Still needed: {names}. --worksheet FILE gives a column for each.")
        return "\n".join(lines)

    def repeats_told(self) -> str:
        """Return sentences on the tests that repeat stored ones, and the rows that are merged."""
        if not self.repeated:
            return "No test repeats a stored one."
        in_file = self.repeats.get("in_file", pd.Series("", self.repeats.index)) != ""
        told = [self._stored_told(self.repeats[~in_file]), _merges_told(self.repeats[in_file])]
        return " ".join([*filter(None, told), "Statistics count each test once."])

    def _stored_told(self, repeats: pd.DataFrame) -> str:
        if repeats.empty:
            return ""
        sizes = repeats["dataset"].value_counts()
        where = ", ".join(f"{size:,} in {name}" for name, size in sizes.items())
        rows = repeats["row"].nunique()
        told = f"Tests that repeat stored ones: {rows:,} of {self.tests:,} ({where})."
        converted = repeats[repeats["conversion"].fillna("") != ""]
        if len(converted):
            usual = converted["conversion"].mode()[0]
            told += f" In {converted['row'].nunique():,} a value is converted, such as {usual}."
        return told


def _merges_told(repeats: pd.DataFrame) -> str:
    """Return a sentence that names the rows taken as copies of other rows of the file."""
    if repeats.empty:
        return ""
    first = repeats.head(_MOST_NAMED)
    named = [f"row {row}, {both}" for row, both in zip(first["row"], first["in_file"], strict=True)]
    if more := len(repeats) - len(first):
        named.append(f"and {more:,} more")
    return f"Rows taken as copies of others in this file: {'; '.join(named)}."


def _by_size(table: pd.DataFrame, name: str) -> list[str]:
    """Return a line for each count of tests, with the tracks or models that have that count."""
    outside = table.get("extrapolated", 0)
    groups = table.assign(outside=outside).groupby(["tests", "outside"])[name].agg(", ".join)
    return [
        f"  {tests:,}{f' ({outside:,} outside its range)' if outside else ''}: {names}"
        for (tests, outside), names in sorted(groups.items(), key=lambda g: (-g[0][0], g[0][1]))
    ]

"""What an import means for the benchmark. The API, which knows tracks and models, fills it in."""

from dataclasses import dataclass

import pandas as pd

from benchdb.fields import Field
from benchdb.ingest.problems import count, quoted, shell_word


@dataclass(frozen=True)
class Gap:
    """A column whose blanks keep tests from models or out of tracks."""

    field: Field
    tests: int
    models: tuple[str, ...]
    tracks: tuple[str, ...]
    unread: str = ""
    """The header of an unread column that may give it."""
    meaning: str = ""
    """What that column would be mapped to."""

    @property
    def effect(self) -> str:
        kept = [f"from {count(len(self.models), 'model')}"] * bool(self.models)
        kept += [f"out of {count(len(self.tracks), 'track')}"] * bool(self.tracks)
        return f"its blanks keep {count(self.tests, 'test')} {' and '.join(kept)}"

    def __str__(self) -> str:
        return f"The column most missed is {self.field.name}: {self.effect}. {self._remedy()}"

    def _remedy(self) -> str:
        if self.unread:
            option = shell_word(f"{self.unread}={self.meaning}")
            return f"If the column {quoted(self.unread)} gives it: --map {option}."
        words = ("yes", "no") if self.field.type == "boolean" else self.field.choices
        form = f", one of {', '.join(words)}" if words else ""
        return f"Add it as a column{form}; or, if all share it, --set {self.field.name}=VALUE."


@dataclass(frozen=True, eq=False)
class Outlook:
    """What becomes of a file's valid rows, be they new, changed or unchanged."""

    tests: int
    repeats: pd.DataFrame
    """``row``, then the ``dataset, study, specimen`` of a stored test that it repeats, and any
    ``disagreement`` or ``conversion`` between the two."""
    tracks: pd.DataFrame
    """``track, title, tests``, before repeats and flagged tests are left out."""
    models: pd.DataFrame
    """``model, title, tests, extrapolated, reason``: how many it scores, how many of those lie
    outside its range, and the commonest reason for the rest."""
    gap: Gap | None
    """The missing column that holds back the most."""
    estimated: bool = False
    """Whether the file is so long that models were tried on a sample of it."""

    @property
    def repeated(self) -> int:
        """How many of the tests repeat stored ones."""
        return int(self.repeats["row"].nunique())

    def __str__(self) -> str:
        tracks = _by_size(self.tracks, "track")
        about = " (estimated from a sample)" if self.estimated else ""
        lines = [self.repeats_told(), f"Tests that each track takes, of {self.tests:,}:", *tracks]
        lines += [f"Tests that each model takes{about}:", *_by_size(self.models, "model")]
        return "\n".join([*lines, *([str(self.gap)] if self.gap else [])])

    def repeats_told(self) -> str:
        if not self.repeated:
            return "No test repeats a stored one."
        sizes = self.repeats["dataset"].value_counts()
        where = ", ".join(f"{size:,} in {name}" for name, size in sizes.items())
        told = f"Tests that repeat stored ones: {self.repeated:,} of {self.tests:,} ({where})."
        converted = self.repeats[self.repeats["conversion"].fillna("") != ""]
        if len(converted):
            usual = converted["conversion"].mode()[0]
            told += f" In {converted['row'].nunique():,} a value is converted, such as {usual}."
        return f"{told} Statistics count each test once."


def _by_size(table: pd.DataFrame, name: str) -> list[str]:
    """A line for each count, with all who share it."""
    outside = table.get("extrapolated", 0)
    groups = table.assign(outside=outside).groupby(["tests", "outside"])[name].agg(", ".join)
    return [
        f"  {tests:,}{f' ({outside:,} outside its range)' if outside else ''}: {names}"
        for (tests, outside), names in sorted(groups.items(), key=lambda g: (-g[0][0], g[0][1]))
    ]

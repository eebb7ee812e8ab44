"""What number formats and runs of rich text make a cell show."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from benchdb.ingest.cells import PLAIN, Look, Shown, column_letter
from benchdb.ingest.documents.superscripts import written
from benchdb.ingest.formats import limits
from benchdb.ingest.formats.grid import Span

Row = tuple[int, list[Any]]
"""A row's number and its cells."""


@dataclass
class Page:
    """``rows`` reads the sheet as it goes, and fills in the rest."""

    name: str
    visible: bool
    rows: Iterator[Row] = field(default_factory=lambda: iter(()))
    merged: list[Span] = field(default_factory=list)
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)

    def without_strays(self) -> Iterable[Row]:
        """The rows, less the few cells that lie alone beyond the last column that a table has."""
        strays: list[str] = []
        for number, row in self.rows:
            if len(row) > limits.COLUMNS:
                far = [n for n, cell in enumerate(row, 1) if n > limits.COLUMNS and cell != ""]
                strays += [f"{column_letter(position)}{number}" for position in far]
                if far and (len(strays) > 20 or row[limits.COLUMNS - 1] != ""):
                    limits.check_shape(1, far[-1])
                del row[limits.COLUMNS :]
                while row and row[-1] == "":
                    row.pop()
            yield number, row
        if strays:
            self.notices.append(f"Left out, as lying far from the table: {', '.join(strays)}.")


_LITERAL = re.compile(r'"([^"]*)"|\\(.)')
_PADDING = re.compile(r"\[(?![hms]+\])[^\]]*\]|[_*].")
_BUILT_IN = {9: "0%", 10: "0%", 46: "[h]"} | dict.fromkeys(
    [*range(14, 23), *range(27, 37), 45, 47, *range(50, 59)], "d"
)


class Style(NamedTuple):
    """``look`` is that of a number in this style."""

    look: Look = PLAIN
    calendar: str = ""
    """ "date" or "duration", if a number stands for one."""

    def number(self, value: float, *, from_1904: bool = False) -> Any:
        if self.calendar and 0 <= value < 2_900_000:
            return self.text(_moment(value, self.calendar, from_1904))
        return value if self.look == PLAIN else Shown(value, self.look)

    def text(self, value: Any) -> Any:
        """A cell that is no number. Rich text has its own strike-through."""
        plain = not self.look.struck or value == "" or type(value) is Shown
        return value if plain else Shown(value, Look(struck=True))


class Run(NamedTuple):
    """A stretch of text in one font. ``script`` is 1 if it is raised, and -1 if lowered."""

    text: str
    script: int = 0
    struck: bool = False


def number_style(code: str | int, *, struck: bool) -> Style:
    """From an Excel format, or the number of a built-in one."""
    code = _BUILT_IN.get(code, "") if isinstance(code, int) else code
    bare = _PADDING.sub("", _LITERAL.sub("", code)).partition(";")[0].lower()
    bare = bare.replace("general", "0")
    if re.search("[dmyhs]", bare) and (":" in bare or not re.search("[0#?]", bare)):
        return Style(Look(struck), "duration" if "[" in bare else "date")
    literals = _LITERAL.findall(code.partition(";")[0])
    unit = "%" if "%" in bare else "".join(map("".join, literals)).strip()
    # Each comma after the last digit shows the number a thousand times smaller.
    thousands = re.search(r"[0#?](,+)(?![,0#?])", bare)
    scale = 100 ** bare.count("%") / 1000 ** len(thousands[1] if thousands else "")
    remark = "its format shows nothing" if code.startswith(";") else ""
    return Style(Look(struck, unit, scale, remark=remark))


def rich_text(runs: Iterable[Run]) -> str | Shown:
    """Superscripts stay raised, so that 28¹ is not 281. Text struck through beside other text
    has been replaced by it."""
    runs = [run for run in runs if run.text]
    struck = "".join(run.text for run in runs if run.struck).strip()
    standing = [run for run in runs if not run.struck]
    replaced = bool(struck) and any(run.text.strip() for run in standing)
    text = written((run.text, run.script) for run in (standing if replaced else runs))
    look = Look(
        struck=bool(struck) and not replaced,
        raised=any(run.script > 0 for run in runs),
        remark=f"{struck!r} is struck through in it, and left out" if replaced else "",
    )
    return text if look == PLAIN else Shown(text, look)


def _moment(serial: float, calendar: str, from_1904: bool) -> Any:
    elapsed = timedelta(seconds=round(serial * 86400))
    if calendar == "duration":
        return str(elapsed)
    # Excel counts a 29 February 1900.
    epoch = datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 30 + (serial < 60))
    return str((epoch + elapsed).time()) if serial < 1 else epoch + elapsed

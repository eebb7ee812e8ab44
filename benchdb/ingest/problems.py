"""Problems, notices and row flags that reading a file produces, and helpers to word them."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass

from benchdb.errors import BenchdbError

_CAUSES_SHOWN = 200
_ROWS_SHOWN = 20


REPEATED_SPECIMEN = "repeated-specimen"
"""The code of the problem that several rows name the same specimen."""

OPEN_SYMBOL = "open-symbol"
"""The code of the question about a PDF's doubtful symbol."""

UNUSED_COLUMNS = "unused-columns"
"""The code of the notice that lists the columns which gave no value."""


class Message(str):
    """The text of a problem or notice, with its cause and its remedy kept apart.

    As a string it is the command line's wording. Another interface shows ``cause`` and points to
    its own controls for ``options``. Every text that names a command-line flag must be a
    `Message`; any other may be a plain string. String formatting drops the parts, so use
    `prefixed` to put words in front and `Message.of` to read the parts.

    Attributes:
        cause: What happened, in full sentences that name no flag. It ends in a colon if it leads
            into the remedy.
        remedy: What to do about it on the command line.
        options: The attributes of `ReadOptions` that can help.
        code: A fixed name, for a message that other code must recognise.
    """

    cause: str
    remedy: str
    options: tuple[str, ...]
    code: str

    def __new__(
        cls, cause: str, remedy: str = "", *options: str, code: str = "", text: str = ""
    ) -> Message:
        """Join cause and remedy with a space, unless ``text`` gives the command line's wording."""
        message = super().__new__(cls, text or (f"{cause} {remedy}" if remedy else cause))
        message.cause, message.remedy, message.options, message.code = cause, remedy, options, code
        return message

    @classmethod
    def of(cls, given: str | Exception) -> Message:
        """Return a text, or an error's text, as a `Message`. A plain string is all cause."""
        text = given.args[0] if isinstance(given, Exception) and len(given.args) == 1 else given
        return text if isinstance(text, Message) else cls(str(text))

    def prefixed(self, words: str, *, command_words: str | None = None) -> Message:
        """Return the message with ``words`` in front; on the command line, ``command_words``."""
        text = (words if command_words is None else command_words) + self
        return Message(words + self.cause, self.remedy, *self.options, code=self.code, text=text)


@dataclass(frozen=True)
class Problem:
    """A reason to refuse one row, or the whole file.

    Attributes:
        message: What is wrong and what to do. `Message.of` gives those parts separately.
        row: The row's number as a spreadsheet shows it; None for the whole file. Rows of a
            DataFrame or JSON file count from 1.
        column: The header of the column concerned, if there is one.
    """

    message: str
    row: int | None = None
    column: str | None = None

    def __str__(self) -> str:
        return str(located(self.message, [] if self.row is None else [self.row], self.column))


@dataclass(frozen=True)
class RowFlag:
    """A remark to store with a row.

    Attributes:
        row: The row's position in the table, counted from 0.
        code: A fixed name for the kind of remark.
        severity: "info", "suspect" or "bound".
        original: The value of ``field`` before a correction or conversion.
    """

    row: int
    code: str
    severity: str
    message: str
    field: str | None = None
    original: str | None = None


class Unreadable(BenchdbError):
    """The file cannot be read as a table. Callers see this as `Refused`, with the file's name."""

    sheets: tuple[str, ...] = ()


def describe(problems: Iterable[Problem]) -> list[Message]:
    """Return one line for each distinct problem, with the rows that have it."""
    causes: dict[tuple[str, str | None], list[int]] = {}
    for problem in problems:
        rows = causes.setdefault((problem.message, problem.column), [])
        if problem.row is not None:
            rows.append(problem.row)
    lines = [located(message, rows, column) for (message, column), rows in causes.items()]
    if len(lines) > _CAUSES_SHOWN:
        rest = len(lines) - _CAUSES_SHOWN
        text = f"and {rest:,} more; `ingest --dry-run` lists every one."
        lines[_CAUSES_SHOWN:] = [Message(f"and {rest:,} more.", text=text)]
    return lines


def name_rows(rows: list[int]) -> str:
    """Return row numbers as text, such as "row 4" or "rows 4, 7"."""
    more = f" and {len(rows) - _ROWS_SHOWN:,} more" if len(rows) > _ROWS_SHOWN else ""
    return f"row{'s' if len(rows) > 1 else ''} {', '.join(map(str, rows[:_ROWS_SHOWN]))}{more}"


def listed(texts: Iterable[str], most: int = _ROWS_SHOWN) -> str:
    """Quote and join a user's distinct texts, showing at most ``most`` of them."""
    distinct = list(dict.fromkeys(texts))
    more = f" and {len(distinct) - most:,} more" if len(distinct) > most else ""
    return ", ".join(map(quoted, distinct[:most])) + more


def quoted(text: str) -> str:
    """Quote a user's text for a message: on one line, and shortened if it is long."""
    return repr(text if len(text) <= 60 else f"{text[:57]}...")


def shell_word(text: str) -> str:
    """Quote an option's value if a shell needs that, in a way that also works on Windows."""
    return text if re.fullmatch(r"[\w=.-]+", text) else f'"{text}"'


def located(message: str, rows: list[int], column: str | None, *, capital: bool = False) -> Message:
    """Return the message after its place, such as "row 4, column 'fc': ".

    ``capital`` starts the place with a capital letter.
    """
    place = [name_rows(rows)] if rows else []
    if column:
        place.append(f"column {quoted(column)}")
    words = f"{', '.join(place)}: " if place else ""
    return Message.of(message).prefixed(words[:1].upper() + words[1:] if capital else words)

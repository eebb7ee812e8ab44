"""Exceptions for problems that the user can fix. The CLI shows them without a traceback."""

from collections.abc import Iterable
from difflib import get_close_matches


class BenchdbError(Exception):
    """The base class for refused input and failed operations. The message states the cause.

    Example:
        >>> try:
        ...     benchdb.read_document("missing.pdf")
        ... except benchdb.BenchdbError as error:
        ...     print(error)
        missing.pdf cannot be read: No such file or directory.
    """


class UsageError(BenchdbError):
    """An option is invalid or conflicts with another, such as an unknown output format."""


class StorageError(BenchdbError):
    """The database cannot be opened, read or written; for example, it is missing or locked."""


class ModelError(BenchdbError):
    """A model is unknown, wrongly declared, or given a parameter that it does not take."""


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """Return " Did you mean …?" with up to three names like ``word``, or "" if there are none."""
    close = get_close_matches(word, list(known), n=3)
    return f" Did you mean {' or '.join(close)}?" if close else ""

"""Types and helpers for the arguments that many API functions share."""

import os
from collections.abc import Callable, Sequence

File = str | os.PathLike[str]
Warn = Callable[[str], None]
"""A function that is called with the text of each warning."""
Specimens = str | int | Sequence[str | int]
"""One or more specimens, each given by its name or by its ``specimen_id``."""


def as_names(names: Sequence[str]) -> Sequence[str]:
    """Return a sequence of names. A single string becomes a list with one item."""
    return [names] if isinstance(names, str) else names

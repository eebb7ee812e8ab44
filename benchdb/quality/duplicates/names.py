"""Normalise and compare the names of specimens and stated studies, for duplicate matching.

The keys ignore what often changes when a name is copied: case, accents, spaces and punctuation.
"""

import re
import unicodedata
from functools import lru_cache

_ROW_NUMBER = re.compile(r"\(?\brow \d+\)?$", re.IGNORECASE)  # added where a file had no name
_MISREAD = str.maketrans("lo", "10")  # letters that are often confused with digits
YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d(?!\d)")
_INITIALS = re.compile(r"\b[A-Z]{1,2}\b")
_WORD_START = re.compile(r"(?<=[a-z])(?=[A-Z])")
_NOT_AUTHORS = {
    *("al", "and", "el", "et", "in", "of", "the", "unattributed"),
    *("batch", "campaign", "group", "part", "phase", "program", "programme", "series", "set"),
    *(
        "author",
        "beam",
        "beams",
        "data",
        "lab",
        "paper",
        "report",
        "study",
        "test",
        "tests",
        "thesis",
    ),
}
_LETTERS_COMPARED = 6  # from the start of a surname: most misspellings are near its end
_YEARS_APART = 2


def specimen_key(name: str) -> str:
    """Return a key that is equal for "B-08/M" and "b08m", and for "A-l" and "A1".

    The key is empty for a name that is only a row number, such as "row 12".
    """
    plain = unaccented(_ROW_NUMBER.sub("", name)).casefold()
    return "".join(filter(str.isalnum, plain)).translate(_MISREAD)


def study_key(name: str) -> str:
    """Return a sort key that brings a study's spellings together: first author, then whole name."""
    return f"{next(iter(authors(name)), '')} {_letters_and_digits(name)}"


def related(first: str, second: str) -> bool:
    """Return whether two stated studies have the same name, or share an author within two years.

    If either name has no year, a shared author is enough.
    """
    if _letters_and_digits(first) == _letters_and_digits(second):
        return True
    years = [int(year[0]) for name in (first, second) if (year := YEAR.search(name))]
    close = len(years) < 2 or abs(years[0] - years[1]) <= _YEARS_APART
    return close and share_author(first, second)


def share_author(first: str, second: str) -> bool:
    """Return whether two stated studies share an author, whatever their years."""
    return not set(authors(first)).isdisjoint(authors(second))


@lru_cache(maxsize=2**15)
def authors(study: str) -> tuple[str, ...]:
    """Return the first six letters of each surname in a study's name, in lower case."""
    spaced = _WORD_START.sub(" ", _INITIALS.sub(" ", YEAR.sub(" ", unaccented(study))))
    words = re.findall(r"[^\W_]{2,}", spaced.replace("-", "").casefold())
    surnames = (word for word in words if word.isalpha() and word not in _NOT_AUTHORS)
    return tuple(surname[:_LETTERS_COMPARED] for surname in surnames)


@lru_cache(maxsize=2**15)
def _letters_and_digits(text: str) -> str:
    return "".join(filter(str.isalnum, unaccented(text).casefold()))


def unaccented(text: str) -> str:
    """Remove accents, so that "Täljsten" becomes "Taljsten"."""
    if text.isascii():
        return text
    return "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))

"""Parse a paper's citation, from typed text or a BibTeX entry."""

import re
from typing import NamedTuple

from benchdb.ingest.documents.cells import CellBuilder
from benchdb.ingest.documents.latex_text import Tokens, add_latex
from benchdb.ingest.documents.limits import DocumentError
from benchdb.ingest.documents.reading import document_errors

_ENTRY = re.compile(r"^\s*@\w+\s*\{[^,]*,", re.MULTILINE)
_FIELD = re.compile(r"[\s,]*([\w-]+)\s*=\s*")
_UNBRACED = re.compile(r'"((?:\\.|[^"\\])*)"|([^,}\s]*)')
_YEAR = re.compile(r"(?<![\d./-])(?:19|20)\d\d[a-z]?(?![\d/])")
_INITIALS = re.compile(r"(?<=[a-z] )(?<!and )[A-Z]{1,3}\b(?!\.-?[A-Z])|(?<!\w)(?:[A-Z]\.-?)+")
_VENUES = ("journal", "journaltitle", "booktitle", "school", "institution", "publisher")


class Citation(NamedTuple):
    """A paper's reference, and a study name derived from it.

    Attributes:
        study: A name such as "Smith et al. 2001". From typed text it is only a suggestion, and is
            empty if no author and year are found.
        text: The full reference on one line.

    Example:
        >>> read_citation("Smith, J. and Lee, K. (2001). Bond tests.").study
        'Smith and Lee 2001'
    """

    study: str
    text: str


def read_citation(text: str) -> Citation:
    """Parse a typed reference or one BibTeX entry into a `Citation`.

    Raises:
        DocumentError: There are several BibTeX entries, or the entry has no author or no year.

    Example:
        >>> read_citation("@article{key, author={Smith, J.}, year=2001}").study
        'Smith 2001'
    """
    with document_errors("The citation"):
        entries = list(_ENTRY.finditer(text))
        if len(entries) > 1:
            raise DocumentError("Give one BibTeX entry.")
        return _from_bibtex(_fields(text, entries[0].end())) if entries else _from_typed(text)


def _from_typed(text: str) -> Citation:
    """Take the first year in the text, and the surnames that come before it."""
    text = " ".join(text.split())
    year = _YEAR.search(text)
    authors = _INITIALS.sub("", text[: year.start()] if year else "")
    authors = re.split(r'\s*[(“"]|\.\s', authors)[0]
    names = [name for part in re.split(r"[,;&]|\band\b", authors) if (name := part.strip(" ."))]
    if names and names[-1].endswith("et al"):
        names = [names[0].removesuffix("et al").strip(), "", ""]
    return Citation(_study_name(names, year[0]) if names and year else "", text)


def _fields(text: str, position: int) -> dict[str, str]:
    """Return the fields of a BibTeX entry by lower-case name, starting at ``position``."""
    fields = {}
    while field := _FIELD.match(text, position):
        if text.startswith("{", field.end()):
            tokens = Tokens(text, field.end())
            value, position = tokens.argument(), tokens.position
        elif plain := _UNBRACED.match(text, field.end()):
            value, position = plain[1] or plain[2] or "", plain.end()
        fields[field[1].lower()] = value
    return fields


def _from_bibtex(fields: dict[str, str]) -> Citation:
    year = (fields.get("year") or fields.get("date", ""))[:4]
    if not (fields.get("author") and year):
        raise DocumentError("The BibTeX entry needs an author and a year.")
    authors = re.split(r"\s+and\s+(?![^{]*\})", fields["author"].strip())
    surnames = list(map(_surname, authors))
    venue = next((fields[name] for name in _VENUES if name in fields), "")
    where = ", ".join(filter(None, (venue, fields.get("volume"), fields.get("pages"))))
    parts = [
        f"{'; '.join('et al.' if name == 'others' else name for name in authors)} ({year})",
        fields.get("title"),
        where,
    ]
    printed = [_plain_text(part).rstrip(".") for part in parts if part]
    if doi := fields.get("doi"):
        printed.append("doi " + doi.replace("\\", ""))
    return Citation(_study_name(surnames, year), ". ".join(printed))


def _surname(author: str) -> str:
    """Return the surname of a BibTeX author, including a particle such as "van"."""
    name = _plain_text(author)
    if "," in name or re.fullmatch(r"\{[^{}]*\}", author):
        return name.partition(",")[0]
    words = name.split()
    particle = next((n for n, word in enumerate(words) if word.islower()), len(words) - 1)
    return " ".join(words[particle:])


def _study_name(surnames: list[str], year: str) -> str:
    is_many = len(surnames) > 2 or surnames[-1] == "others"
    return f"{f'{surnames[0]} et al.' if is_many else ' and '.join(surnames)} {year}"


def _plain_text(source: str) -> str:
    """Convert LaTeX source to plain text."""
    content = CellBuilder()
    add_latex(content, re.sub(r"(?<!\\)&", r"\\&", source))
    return content.cell().text

"""Find stated studies that are different names for one study (rule-based entity resolution).

Two names match in any of these cases:

1. They differ only in case, accents, spaces, punctuation, "and" or "et al.".
2. One omits initials, co-authors or the year, it fits no other study, and the tests support this.
3. They hold enough copies of the same tests.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import combinations

from benchdb.quality.duplicates import names

_TOKEN = re.compile(r"\d+|[^\W\d_]+")
_MISSING_SPACE = re.compile(r"[a-z][A-Z\d]")
_JOINING = re.compile(r"(?i:\bet\W*al)(?![a-z])|\b(?:and(?![a-z])|And\b|AND\b)")
_FILLERS = {"and", "el", "et", "al", "etal"}
_MOST_COMPARED = 100  # skip larger sets of names, because the number of pairs is quadratic
_RARE_SURNAME = 6  # letters; shorter surnames such as Li, Wang and Smith are often shared


@dataclass(frozen=True)
class StatedStudy:
    """A stated study, with the facts about its tests that matching uses.

    Attributes:
        name: The name as the files give it.
        tests: A number for each test. Copies of one test have the same number, and a test without
            a copy has a negative one.
        datasets: The datasets that use this name.
        sections: A hash of each specimen size that the study has.
    """

    name: str
    tests: frozenset[int]
    datasets: frozenset[str]
    sections: frozenset[int]


@dataclass(frozen=True)
class _Citation:
    """A parsed name. "Matthys S 2000b" has the surname "matthys", initials "s" and the mark "b"."""

    surnames: tuple[str, ...]
    initials: str
    year: str
    marks: tuple[str, ...]
    """Other numbers, and any text after the year. Different marks mean different studies."""


def matching_studies(studies: Mapping[str, StatedStudy]) -> Iterator[tuple[str, str]]:
    """Yield the pairs of names to merge, given the stated studies by name. A pair may repeat."""
    cited = {name: _parse(name) for name in studies}
    yield from _written_alike(studies)
    yield from _cited_alike(studies, cited)
    yield from _sharing_tests(studies, cited)


def best_spelling(spellings: Iterable[str]) -> str:
    """Choose the name for a study from its spellings.

    Prefer a spelling with a year, then one with no missing spaces, then one with no initials, and
    then the first in sorted order.
    """

    def defects(name: str) -> tuple[bool, bool, bool, str]:
        cited = _parse(name)
        return not cited.year, bool(_MISSING_SPACE.search(name)), bool(cited.initials), name

    return min(spellings, key=defects)


def _parse(name: str) -> _Citation:
    surnames: list[str] = []
    initials, year, marks = "", "", []
    for token in _TOKEN.findall(names.unaccented(name).replace("-", "")):
        word = token.casefold()
        if not year and names.YEAR.fullmatch(word):
            year = word
        elif word.isdigit() or (year and surnames):
            marks.append(word)
        elif len(token) == 1 or (len(token) == 2 and token.isupper() and word not in _FILLERS):
            initials += word
        elif word not in _FILLERS or not surnames:
            surnames.append(word)
    return _Citation(tuple(surnames), initials, year, tuple(marks))


def _written_alike(spellings: Iterable[str]) -> Iterator[tuple[str, str]]:
    """Yield names that differ only in case, accents, spaces, punctuation, "and" or "et al."."""
    first: dict[str, str] = {}
    for name in spellings:
        tokens = _TOKEN.findall(_JOINING.sub(" ", names.unaccented(name)).casefold())
        # Keep numbers separate, so that "1.12" and "11.2" have different keys.
        key = "".join(f"/{token}/" if token.isdigit() else token for token in tokens) or name
        if first.setdefault(key, name) != name:
            yield first[key], name


def _cited_alike(
    studies: Mapping[str, StatedStudy], cited: Mapping[str, _Citation]
) -> Iterator[tuple[str, str]]:
    """Yield names of which one is a shorter form of the other, unless it fits several studies."""
    by_author = defaultdict(list)
    for name, citation in cited.items():
        if citation.surnames and (author := names.authors(citation.surnames[0])):
            by_author[author, citation.marks].append(name)
    for namesakes in (n for n in by_author.values() if len(n) <= _MOST_COMPARED):
        fits = defaultdict(set)
        for a, b in combinations(namesakes, 2):
            if _compatible(cited[a], cited[b]):
                fits[a].add(b)
                fits[b].add(a)
        unambiguous = {
            n for n, others in fits.items() if all(others - {o} <= fits[o] for o in others)
        }
        for a, b in combinations(sorted(unambiguous), 2):
            if b in fits[a] and _supported_by_tests(studies[a], studies[b], cited[a], cited[b]):
                yield a, b


def _compatible(a: _Citation, b: _Citation) -> bool:
    """Return whether the years, initials and authors could be one paper's. One year is needed."""
    years = {a.year, b.year} - {""}
    initials = a.initials.startswith(b.initials) or b.initials.startswith(a.initials)
    first, second = (set(names.authors(" ".join(each.surnames))) for each in (a, b))
    return len(years) == 1 and initials and (first <= second or second <= first)


def _supported_by_tests(
    a: StatedStudy, b: StatedStudy, first: _Citation, second: _Citation
) -> bool:
    """Return whether two compatible names have further evidence, such as a shared specimen size."""
    same_section = not a.sections.isdisjoint(b.sections)
    if (first.surnames, first.year) == (second.surnames, second.year):
        return same_section or len(first.surnames[0]) >= _RARE_SURNAME
    # A file that lists both "Khalifa and Nanni 2000" and "Khalifa et al. 2000" means two papers.
    return same_section and a.datasets.isdisjoint(b.datasets)


def _sharing_tests(
    studies: Mapping[str, StatedStudy], cited: Mapping[str, _Citation]
) -> Iterator[tuple[str, str]]:
    """Yield studies that hold the same tests. A few control beams reported again are not enough."""
    holders = defaultdict(list)
    for study in studies.values():
        for test in study.tests:
            if test >= 0:
                holders[test].append(study.name)
    comparable = (held for held in holders.values() if len(held) <= _MOST_COMPARED)
    for a, b in {pair for held in comparable for pair in combinations(held, 2)}:
        shared = len(studies[a].tests & studies[b].tests)
        smaller, larger = sorted(len(studies[name].tests) for name in (a, b))
        if names.share_author(a, b):
            same = 2 * shared >= smaller or _compatible(cited[a], cited[b])
        else:  # be stricter, so that a review paper does not join all the studies that it quotes
            same = shared > 1 and 2 * shared >= larger
        if same:
            yield a, b

"""When two names of studies are one programme's."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import combinations

from benchdb.quality.duplicates import names

_TOKEN = re.compile(r"\d+|[^\W\d_]+")
_RUN_ON = re.compile(r"[a-z][A-Z\d]")
_JOINING = re.compile(r"(?i:\bet\W*al)(?![a-z])|\b(?:and(?![a-z])|And\b|AND\b)")
_FILLERS = {"and", "el", "et", "al", "etal"}
_MOST_COMPARED = 100  # studies of one author, or with one test: the pairs grow as the square
_RARE_SURNAME = 6  # letters: Li, Wang and Smith are each several people


@dataclass(frozen=True)
class Study:
    """A stated study, with what its tests tell about it."""

    name: str
    tests: frozenset[int]
    """A number for each test, which its copies share."""
    datasets: frozenset[str]
    sections: frozenset[int]


@dataclass(frozen=True)
class _Citation:
    """Such as "Matthys S 2000b": the surname "matthys", the initials "s" and the marks "b"."""

    surnames: tuple[str, ...]
    initials: str
    year: str
    marks: tuple[str, ...]
    """Other numbers, and whatever follows the year: these tell programmes apart."""


def same_programme(studies: Mapping[str, Study]) -> Iterator[tuple[str, str]]:
    """Pairs of names to merge."""
    cited = {name: _parse(name) for name in studies}
    yield from _written_alike(studies)
    yield from _cited_alike(studies, cited)
    yield from _sharing_tests(studies, cited)


def best_spelling(spellings: Iterable[str]) -> str:
    """The name for a programme: the first that has a year, its spaces and no initials."""

    def blemishes(name: str) -> tuple[bool, bool, bool, str]:
        cited = _parse(name)
        return not cited.year, bool(_RUN_ON.search(name)), bool(cited.initials), name

    return min(spellings, key=blemishes)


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
    """Names that differ in case, accents, spaces, punctuation or an "et al." alone."""
    first: dict[str, str] = {}
    for name in spellings:
        tokens = _TOKEN.findall(_JOINING.sub(" ", names.unaccented(name)).casefold())
        # Numbers stay apart, or "1.12" would be "11.2".
        key = "".join(f"/{token}/" if token.isdigit() else token for token in tokens) or name
        if first.setdefault(key, name) != name:
            yield first[key], name


def _cited_alike(
    studies: Mapping[str, Study], cited: Mapping[str, _Citation]
) -> Iterator[tuple[str, str]]:
    """Names of which one says less than the other, unless it could stand for several."""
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
        clear = {n for n, others in fits.items() if all(others - {o} <= fits[o] for o in others)}
        for a, b in combinations(sorted(clear), 2):
            if b in fits[a] and _borne_out(studies[a], studies[b], cited[a], cited[b]):
                yield a, b


def _compatible(a: _Citation, b: _Citation) -> bool:
    years = {a.year, b.year} - {""}
    initials = a.initials.startswith(b.initials) or b.initials.startswith(a.initials)
    first, second = (set(names.authors(" ".join(each.surnames))) for each in (a, b))
    return len(years) == 1 and initials and (first <= second or second <= first)


def _borne_out(a: Study, b: Study, first: _Citation, second: _Citation) -> bool:
    same_section = not a.sections.isdisjoint(b.sections)
    if (first.surnames, first.year) == (second.surnames, second.year):
        return same_section or len(first.surnames[0]) >= _RARE_SURNAME
    # A file that lists both "Khalifa and Nanni 2000" and "Khalifa et al. 2000" means two papers.
    return same_section and a.datasets.isdisjoint(b.datasets)


def _sharing_tests(
    studies: Mapping[str, Study], cited: Mapping[str, _Citation]
) -> Iterator[tuple[str, str]]:
    """Studies that hold the same tests. A few reference beams reported again are not enough."""
    holders = defaultdict(list)
    for study in studies.values():
        for test in study.tests:
            holders[test].append(study.name)
    telling = (held for held in holders.values() if len(held) <= _MOST_COMPARED)
    for a, b in {pair for held in telling for pair in combinations(held, 2)}:
        shared = len(studies[a].tests & studies[b].tests)
        smaller, larger = sorted(len(studies[name].tests) for name in (a, b))
        if names.share_author(a, b):
            same = 2 * shared >= smaller or _compatible(cited[a], cited[b])
        else:  # or a review would join all the programmes that it quotes
            same = shared > 1 and 2 * shared >= larger
        if same:
            yield a, b

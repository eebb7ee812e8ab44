"""Join text fragments into words, with their superscripts, and words into phrases."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from itertools import pairwise
from operator import attrgetter

from benchdb.ingest.documents.cells import is_number
from benchdb.ingest.documents.pdf.geometry import Box, Text, join_texts, make_text
from benchdb.ingest.documents.superscripts import written

_TYPED_RULE = re.compile(r"[-_=─—–]{6,}")
_LEADER = re.compile(r"[.…·]{4,}")
_THOUSANDS = re.compile(r"[-−+(]?\d{1,3} \d{3}(?!\d)")
_PLAIN_WORD = re.compile(r"[a-z]{3}|(?:a|of|in|to|is|at|by|on|as|or|an|be)$")
_SIGNS = ("±", "×", "=", "@", "+")
_ACCENTS = dict(
    zip(
        "´`¨ˆ˜ˇ¸¯˘˙˚",
        "\u0301\u0300\u0308\u0302\u0303\u030c\u0327\u0304\u0306\u0307\u030a",
        strict=True,
    )
)
_ACCENTED = re.compile(f"([{''.join(_ACCENTS)}])([a-zA-Zı])")
_STRIP = 8.0
"""The height in points of the horizontal strips that index chains by baseline."""

_Joins = Callable[[Text, Text, Text], bool]


def phrases_of(fragments: list[Text], v_rules: list[Box]) -> list[Text]:
    """Join fragments into phrases: words that are separated only by ordinary word spaces.

    Dot leaders are removed. No word or phrase crosses one of the vertical rules.
    """

    def unless_ruled(joins: _Joins) -> _Joins:
        def test(main: Text, last: Text, new: Text) -> bool:
            return joins(main, last, new) and not any(
                last.right - 1 <= rule.x <= new.left + 1 and rule.top < new.y < rule.bottom
                for rule in v_rules
            )

        return test

    fragments = [fragment for fragment in map(_without_leader, fragments) if fragment.text]
    words = _without_spaced_leaders(list(map(_word, _chains(fragments, unless_ruled(_same_word)))))
    return [phrase for near in _chains(words, unless_ruled(_is_near)) for phrase in _phrases(near)]


def is_typed_rule(fragment: Text) -> bool:
    """Return whether the fragment is a rule typed as six or more dashes or similar signs."""
    return _TYPED_RULE.fullmatch(fragment.text) is not None


def _chains(texts: Iterable[Text], joins: _Joins) -> list[list[Text]]:
    """Group texts into horizontal chains, working from left to right.

    Each text is added to the chain with the nearest baseline that ends within 1.5 em of it and that
    ``joins`` accepts. ``joins`` receives the chain's largest text, its rightmost text, and the new
    text.
    """
    chains: list[list[Text]] = []
    ends: list[tuple[Text, Text]] = []
    strips: dict[int, list[int]] = defaultdict(list)
    for text in sorted(texts, key=attrgetter("left")):
        strip = int(text.baseline // _STRIP)
        near = [index for step in (-1, 0, 1) for index in strips[strip + step][-4:]]
        near = [index for index in near if text.left - ends[index][1].right < 1.5 * text.size]
        near.sort(key=lambda index: abs(ends[index][0].baseline - text.baseline))
        index = next((index for index in near if joins(*ends[index], text)), None)
        if index is None:
            strips[strip].append(len(chains))
            chains.append([text])
            ends.append((text, text))
        else:
            main, last = ends[index]
            chains[index].append(text)
            ends[index] = (
                text if text.size > main.size else main,
                text if text.right > last.right else last,
            )
    return chains


def _level(main: Text, fragment: Text) -> int:
    """Return 1 for a superscript of ``main``, -1 for a subscript, and otherwise 0.

    Text under 90 % of the main size must be raised by 0.15 em or lowered by 0.06 em. Larger text
    can only be a superscript, and must be raised by 0.22 em.
    """
    rise = (main.baseline - fragment.baseline) / main.size
    if fragment.size < 0.9 * main.size:
        return 1 if rise > 0.15 else -1 if rise < -0.06 else 0
    return int(rise > 0.22)


def _same_word(main: Text, last: Text, new: Text) -> bool:
    """Return whether a fragment continues a word. ``gap`` and ``rise`` are in ems.

    The gap must normally be under 0.14 em. Superscripts and footnote marks may be further away, and
    accents may overlap more. Text under 45 % of the other's size is never joined.
    """
    large, small = (new, main) if new.size > main.size else (main, new)
    gap, rise = (new.left - last.right) / large.size, (large.baseline - small.baseline) / large.size
    if small.size < 0.45 * large.size or not -0.55 < rise < 0.62:
        return False
    if small is new and small.size < 0.9 * large.size and _level(large, small):
        # A footnote mark may follow a space, and a subscript may lie under a superscript.
        return gap < (0.4 if rise > 0 else 0.15) and new.left > main.right - 0.4 * large.size
    if small is main and small.size < 0.9 * large.size and rise > 0.15:
        return -0.1 < gap < 0.6 and len(main.text) < 3  # The mark that opens a footnote.
    is_accent = last.text[-1] in _ACCENTS or new.text[0] in _ACCENTS
    return (-0.9 if is_accent else -0.35) < gap < 0.14 and (
        abs(rise) < 0.45 or _level(large, small) > 0
    )


def _word(fragments: list[Text]) -> Text:
    """Join fragments into one word, applying superscripts and separately drawn accents."""
    if len(fragments) == 1:
        text = fragments[0].text
    else:
        main = max(fragments, key=attrgetter("size"))
        # A prime over a subscript is read first: f′c.
        fragments = sorted(
            fragments,
            key=lambda fragment: fragment.left - 0.25 * main.size * (fragment.text == "′"),
        )
        text = written((fragment.text, _level(main, fragment)) for fragment in fragments)
    if not text.isascii():
        text = _ACCENTED.sub(lambda found: found[2].replace("ı", "i") + _ACCENTS[found[1]], text)
    return join_texts(fragments, unicodedata.normalize("NFC", text))


def _is_near(main: Text, last: Text, new: Text) -> bool:
    """Return whether two words are on one baseline (within 0.3 em) and under 1.3 em apart."""
    em = max(last.size, new.size)
    return (
        abs(last.baseline - new.baseline) < 0.3 * em and -0.4 < (new.left - last.right) / em < 1.3
    )


def _phrases(words: list[Text]) -> Iterator[Text]:
    """Split a chain of nearby words into phrases, at each gap that is not a word space."""
    gaps = [(b.left - a.right) / max(a.size, b.size) for a, b in pairwise(words)]
    joins = [_is_word_space(a, b, gap) for (a, b), gap in zip(pairwise(words), gaps, strict=True)]
    # Justified text stretches all its spaces equally. Gaps that agree within 0.1 em are therefore
    # word spaces if enough of the words around them are ordinary lower-case words.
    start = 0
    for end in range(1, len(gaps) + 1):
        if end == len(gaps) or abs(gaps[end] - gaps[start]) > 0.1:
            plain = sum(bool(_PLAIN_WORD.match(word.text)) for word in words[start : end + 1])
            if plain >= max(3 if gaps[start] < 0.8 else 5, (end - start) / 2):
                joins[start:end] = [True] * (end - start)
            start = end
    cuts = [0, *(n for n, join in enumerate(joins, 1) if not join), len(words)]
    return (join_texts(words[a:b]) for a, b in pairwise(cuts))


def _is_word_space(last: Text, new: Text, gap: float) -> bool:
    """Return whether a gap, in ems, is a space within a phrase and not a gap between cells.

    The usual limit is 0.5 em. It is 0.65 after punctuation or before a citation, 0.75 before an
    ordinary word, and 0.9 beside an operator. Two numbers join only as thousands (12 500), or if
    the second starts with a bracket or ±.
    """
    if gap > 0.9:
        return False
    if last.text in _SIGNS or new.text in _SIGNS:
        return True
    if not is_number(last.text):
        is_cited = new.text[0] == "[" or last.text[-1] in ".,"
        return gap < (0.65 if is_cited else 0.5) or bool(_PLAIN_WORD.match(new.text) and gap < 0.75)
    if is_number(new.text) and new.text[0] not in "(±":
        return gap < 0.34 and _THOUSANDS.match(f"{last.text} {new.text}") is not None
    return gap < 0.5


def _without_leader(fragment: Text) -> Text:
    """Remove a trailing dot leader (four or more dots), and estimate the remaining width."""
    found = _LEADER.search(fragment.text)
    if not found or found.end() < len(fragment.text):
        return fragment
    kept = fragment.text[: found.start()]
    right = min(fragment.right, fragment.left + 0.55 * fragment.size * len(kept))
    return make_text(kept, fragment.left, right, fragment.baseline, fragment.size, fragment.doubt)


def _without_spaced_leaders(words: list[Text]) -> list[Text]:
    """Remove dot leaders that are set as four or more separate full stops."""
    dots = _chains((word for word in words if word.text == "."), lambda *_: True)
    leaders = {dot for chain in dots if len(chain) > 3 for dot in chain}
    return [word for word in words if word not in leaders]

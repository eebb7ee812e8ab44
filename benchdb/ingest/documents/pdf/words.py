"""From runs of characters to words with their scripts, and from words to phrases."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from itertools import pairwise
from operator import attrgetter

from benchdb.ingest.documents.cells import is_number
from benchdb.ingest.documents.pdf.geometry import Box, Text, joined, set_text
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

_Joins = Callable[[Text, Text, Text], bool]


def phrases_of(runs: list[Text], down: list[Box]) -> list[Text]:
    """Words that only a word space parts. No phrase crosses a vertical rule."""

    def unruled(joins: _Joins) -> _Joins:
        def test(main: Text, last: Text, new: Text) -> bool:
            return joins(main, last, new) and not any(
                last.right - 1 <= rule.x <= new.left + 1 and rule.top < new.y < rule.bottom
                for rule in down
            )

        return test

    runs = [run for run in map(_without_leader, runs) if run.text]
    words = _without_spaced_leaders(list(map(_word, _chains(runs, unruled(_same_word)))))
    return [phrase for near in _chains(words, unruled(_is_near)) for phrase in _phrases(near)]


def is_typed_rule(run: Text) -> bool:
    return _TYPED_RULE.fullmatch(run.text) is not None


def _chains(texts: Iterable[Text], joins: _Joins) -> list[list[Text]]:
    """Going from left to right, add each text to the chain on its line that it joins.

    ``joins`` is given the chain's largest text, the one that reaches furthest, and the new one.
    """
    chains: list[list[Text]] = []
    ends: list[tuple[Text, Text]] = []
    strips: dict[int, list[int]] = defaultdict(list)
    for text in sorted(texts, key=attrgetter("left")):
        strip = int(text.base // _STRIP)
        near = [index for step in (-1, 0, 1) for index in strips[strip + step][-4:]]
        near = [index for index in near if text.left - ends[index][1].right < 1.5 * text.size]
        near.sort(key=lambda index: abs(ends[index][0].base - text.base))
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


def _level(main: Text, run: Text) -> int:
    rise = (main.base - run.base) / main.size
    if run.size < 0.9 * main.size:
        return 1 if rise > 0.15 else -1 if rise < -0.06 else 0
    return int(rise > 0.22)


def _same_word(main: Text, last: Text, new: Text) -> bool:
    large, small = (new, main) if new.size > main.size else (main, new)
    gap, rise = (new.left - last.right) / large.size, (large.base - small.base) / large.size
    if small.size < 0.45 * large.size or not -0.55 < rise < 0.62:
        return False
    if small is new and small.size < 0.9 * large.size and _level(large, small):
        # A mark may stand off by a space, and a subscript may lie under a superscript.
        return gap < (0.4 if rise > 0 else 0.15) and new.left > main.right - 0.4 * large.size
    if small is main and small.size < 0.9 * large.size and rise > 0.15:
        return -0.1 < gap < 0.6 and len(main.text) < 3  # The mark that opens a footnote.
    is_accent = last.text[-1] in _ACCENTS or new.text[0] in _ACCENTS
    return (-0.9 if is_accent else -0.35) < gap < 0.14 and (
        abs(rise) < 0.45 or _level(large, small) > 0
    )


def _word(runs: list[Text]) -> Text:
    if len(runs) == 1:
        text = runs[0].text
    else:
        main = max(runs, key=attrgetter("size"))
        # A prime over a subscript is read first: f′c.
        runs = sorted(runs, key=lambda run: run.left - 0.25 * main.size * (run.text == "′"))
        text = written((run.text, _level(main, run)) for run in runs)
    if not text.isascii():
        text = _ACCENTED.sub(lambda found: found[2].replace("ı", "i") + _ACCENTS[found[1]], text)
    return joined(runs, unicodedata.normalize("NFC", text))


def _is_near(main: Text, last: Text, new: Text) -> bool:
    em = max(last.size, new.size)
    return abs(last.base - new.base) < 0.3 * em and -0.4 < (new.left - last.right) / em < 1.3


def _phrases(words: list[Text]) -> Iterator[Text]:
    gaps = [(b.left - a.right) / max(a.size, b.size) for a, b in pairwise(words)]
    joins = [_is_word_space(a, b, gap) for (a, b), gap in zip(pairwise(words), gaps, strict=True)]
    # A justified line stretches all its spaces alike.
    start = 0
    for end in range(1, len(gaps) + 1):
        if end == len(gaps) or abs(gaps[end] - gaps[start]) > 0.1:
            plain = sum(bool(_PLAIN_WORD.match(word.text)) for word in words[start : end + 1])
            if plain >= max(3 if gaps[start] < 0.8 else 5, (end - start) / 2):
                joins[start:end] = [True] * (end - start)
            start = end
    cuts = [0, *(n for n, join in enumerate(joins, 1) if not join), len(words)]
    return (joined(words[a:b]) for a, b in pairwise(cuts))


def _is_word_space(last: Text, new: Text, gap: float) -> bool:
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


def _without_leader(run: Text) -> Text:
    """Dots that lead the eye from a name to its numbers are no part of either."""
    found = _LEADER.search(run.text)
    if not found or found.end() < len(run.text):
        return run
    kept = run.text[: found.start()]
    right = min(run.right, run.left + 0.55 * run.size * len(kept))
    return set_text(kept, run.left, right, run.base, run.size, run.doubt)


def _without_spaced_leaders(words: list[Text]) -> list[Text]:
    dots = _chains((word for word in words if word.text == "."), lambda *_: True)
    leaders = {dot for chain in dots if len(chain) > 3 for dot in chain}
    return [word for word in words if word not in leaders]

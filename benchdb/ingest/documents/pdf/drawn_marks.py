"""Join the text around marks that are drawn and not typed, such as roots and fraction bars.

Such a mark is not in the text layer. Without it, 0.21√fc would read as two cells, and a fraction as
two rows.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from operator import attrgetter
from typing import Generic, TypeVar

from benchdb.ingest.documents.cells import is_number
from benchdb.ingest.documents.pdf.geometry import (
    Box,
    Page,
    Text,
    bounding_box,
    join_texts,
    make_text,
)

DRAWN_DOUBT = "part of it is drawn and not typed, such as a root, a fraction or a picture"
_STRIP = 20.0
_MAX_MARK_HEIGHT_PT = 40.0
_MAX_MARK_WIDTH_PT = 150.0
_MAX_MARKS = 2000
"""A page with more has a chart. Drawings in its tables still make their cells doubtful."""


T = TypeVar("T", bound=Box)


class _Strips(Generic[T]):
    """Boxes indexed by horizontal strips of the page."""

    def __init__(self, boxes: Iterable[T], page: Box) -> None:
        self.page = page
        self.strips: dict[int, list[T]] = defaultdict(list)
        for box in boxes:
            self.add(box)

    def _numbers(self, box: Box, slack: float = 0) -> range:
        top, bottom = max(box.top, self.page.top), min(box.bottom, self.page.bottom)
        return range(int((top - slack) // _STRIP), int((bottom + slack) // _STRIP) + 1)

    def add(self, box: T) -> None:
        for number in self._numbers(box):
            self.strips[number].append(box)

    def near(self, box: Box, slack: float) -> list[T]:
        found = (other for number in self._numbers(box, slack) for other in self.strips[number])
        return [other for other in dict.fromkeys(found) if other.touches(box, slack)]


def with_marks_joined(page: Page) -> Page:
    """Return the page with one phrase for each formula, and without the formula's own lines.

    A plain fraction reads "a/b". Any other phrase with a mark is doubtful.
    """
    bars = [rule for rule in page.h_rules if rule.width < _MAX_MARK_WIDTH_PT]
    shapes = [
        box
        for box in page.drawings
        if box.width < _MAX_MARK_WIDTH_PT and 1.5 < box.height < _MAX_MARK_HEIGHT_PT
    ]
    if not 0 < len(bars) + len(shapes) <= _MAX_MARKS:
        return page
    phrases, lines = _Strips(page.phrases, page.box), _Strips(bars, page.box)
    uprights = _Strips(page.v_rules, page.box)
    is_shape = set(shapes)
    added: list[Text] = []
    gone: set[Box] = set()
    for mark in [*sorted(bars, key=attrgetter("width")), *shapes]:
        # The bar of a root touches its slanting stroke, and the rule of a grid an upright one.
        sides, is_bar = uprights.near(mark, 1), mark not in is_shape
        extent = (
            mark
            if is_bar
            else bounding_box(
                [mark, *lines.near(mark, 1), *(s for s in sides if s.height < mark.height)]
            )
        )
        if is_bar and sides:
            continue
        level = [
            p
            for p in phrases.near(Box(page.box.left, extent.top, page.box.right, extent.bottom), 10)
            if p not in gone
        ]
        terms = _fraction_terms(mark, level) if is_bar else []
        held = terms or (_at_bar(mark, level) if is_bar else _at_shape(extent, level))
        if not held:
            continue
        own = [_fraction(mark, terms)] if terms else held
        for phrase in sorted(level, key=lambda phrase: -mark.x_overlap(phrase)):
            extent = bounding_box([extent, *held])
            if phrase not in held and _adjoins(extent, phrase, uprights):
                held, own = [*held, phrase], [*own, phrase]
        added.append(own[0] if terms and len(own) == 1 else _formula(own, extent))
        phrases.add(added[-1])
        strokes = (*sides, *lines.near(extent, 4))
        gone |= {
            *held,
            *(s for s in strokes if s.width < extent.width + 3 and s.height <= extent.height),
        }
    return replace(
        page,
        phrases=[phrase for phrase in (*page.phrases, *added) if phrase not in gone],
        h_rules=[rule for rule in page.h_rules if rule not in gone],
        v_rules=[rule for rule in page.v_rules if rule not in gone],
    )


def _beside_bar(bar: Box, level: list[Text], low: float, high: float) -> list[Text]:
    """Return the text along a bar whose baseline is from ``low`` to ``high`` ems below it."""
    along = (
        p for p in level if bar.x_overlap(p) > 0 and low < (p.baseline - bar.y) / p.size <= high
    )
    return sorted(along, key=attrgetter("left"))


def _fraction_terms(bar: Box, level: list[Text]) -> list[Text]:
    """Return the numerator and denominator at a bar, or [] if it is an underline or a rule.

    The bar is as wide as the wider term, and both are centred on it. Between two numbers, it must
    also be level with other text, which a rule between two rows is not.
    """
    over, under = _beside_bar(bar, level, -0.9, 0.1), _beside_bar(bar, level, 0.55, 1.3)
    if len(over) != 1 or len(under) != 1 or (under[0].text[0] + under[0].text[-1]) in ("()", "[]"):
        return []
    terms = over + under
    is_centred = all(abs(term.x - bar.x) < 2 for term in terms)
    spare = bar.width - bounding_box(terms).width
    if any(0.1 < (p.baseline - bar.y) / p.size < 0.45 for p in level):
        return terms if is_centred and -2 < spare < 8 else []
    is_rule = is_number(under[0].text) or bar.y - over[0].baseline < 0.2 * over[0].size
    return terms if is_centred and abs(spare) < 2 and not is_rule else []


def _at_bar(bar: Box, level: list[Text]) -> list[Text]:
    """Return the text that a bar strikes through, covers as a root's does, or signs as a minus."""
    is_underline = _beside_bar(bar, level, -0.35, 0.1)
    under = _beside_bar(bar, level, 0.1, 0.55 if is_underline else 1.0)
    if len(under) == 1 and bar.width < under[0].width + 0.5 * under[0].size:
        return under
    return [
        phrase
        for phrase in level
        if bar.width < phrase.size
        and 0.15 < (phrase.baseline - bar.y) / phrase.size < 0.45
        and bar.x_overlap(phrase) > -0.4 * phrase.size
    ]


def _at_shape(shape: Box, level: list[Text]) -> list[Text]:
    """Return the text that is level with a drawing under 4 em high, and within 0.5 em of it.

    A drawing that extends beyond both ends of its text is a background, and holds none.
    """
    held = [
        phrase
        for phrase in level
        if shape.x_overlap(phrase) > -0.5 * phrase.size
        and shape.top < phrase.y < shape.bottom
        and shape.height < 4 * phrase.size
    ]
    inside = [phrase for phrase in held if shape.has_centre_of(phrase)]
    margins = [min(p.left - shape.left, shape.right - p.right) / p.size for p in inside]
    return [] if margins and min(margins) > 0.3 and shape.width > 3 * inside[0].size else held


def _adjoins(formula: Box, phrase: Text, uprights: _Strips[Box]) -> bool:
    """Return whether a phrase is level with a formula, within 0.9 em and in the same ruled cell.

    A single sign, such as a typed root, may stand higher.
    """
    slack = 0.9 * phrase.size * (len(phrase.text) == 1 and not phrase.text.isascii())
    if (
        formula.x_overlap(phrase) < -0.9 * phrase.size
        or not formula.top - slack < phrase.y < formula.bottom
    ):
        return False
    between = Box(min(formula.x, phrase.x), phrase.y, max(formula.x, phrase.x), phrase.y)
    return not any(rule.height > formula.height for rule in uprights.near(between, 0))


def _fraction(bar: Box, terms: list[Text]) -> Text:
    """Return a numerator and denominator as "a/b", on the line of their bar."""
    whole = join_texts(terms, "/".join(f"({t.text})" if " " in t.text else t.text for t in terms))
    baseline = bar.y + 0.25 * whole.size
    return make_text(whole.text, whole.left, whole.right, baseline, whole.size, whole.doubt)


def _formula(texts: list[Text], extent: Box) -> Text:
    """Join texts from left to right, on the line of the longest, as one doubtful phrase."""
    whole = join_texts(sorted(texts, key=attrgetter("left")))
    baseline = max(texts, key=attrgetter("width")).baseline
    box = bounding_box([whole, extent])
    return make_text(whole.text, box.left, box.right, baseline, whole.size, DRAWN_DOUBT)

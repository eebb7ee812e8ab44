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
    joiner = _Joiner(page, bars)
    for bar in sorted(bars, key=attrgetter("width")):
        joiner.join_at_bar(bar)
    for shape in shapes:
        joiner.join_at_shape(shape)
    return replace(
        page,
        phrases=[p for p in (*page.phrases, *joiner.added) if p not in joiner.removed],
        h_rules=[rule for rule in page.h_rules if rule not in joiner.removed],
        v_rules=[rule for rule in page.v_rules if rule not in joiner.removed],
    )


class _Joiner:
    """Collects the phrases that replace the text and lines of each formula on a page."""

    def __init__(self, page: Page, bars: list[Box]) -> None:
        self.page = page.box
        self.phrases, self.bars = _Strips(page.phrases, page.box), _Strips(bars, page.box)
        self.uprights = _Strips(page.v_rules, page.box)
        self.added: list[Text] = []
        self.removed: set[Box] = set()

    def join_at_bar(self, bar: Box) -> None:
        """Join the text at a short rule, unless that is part of a grid or of a dashed line."""
        in_line = [other for other in self.bars.near(bar, 5) if abs(other.y - bar.y) < 0.2]
        if in_line[1:] or self.uprights.near(bar, 1):
            return
        level = self._level_with(bar)
        terms = _fraction_terms(bar, level)
        if terms and not self._is_in_row(terms[1], level):
            self._join(bar, terms, [_fraction(bar, terms)], level)
        elif held := _at_bar(bar, level):
            self._join(bar, held, held, level)

    def join_at_shape(self, shape: Box) -> None:
        """Join the text at a drawing and at the straight strokes that touch it, as a root's do."""
        hooks = [rule for rule in self.uprights.near(shape, 1) if rule.height < shape.height]
        extent = bounding_box([shape, *self.bars.near(shape, 1), *hooks])
        level = self._level_with(extent)
        held = _at_shape(extent, level)
        if held and not _is_background(shape, held):
            self._join(extent, held, held, level)
            self.removed.update(hooks)

    def _level_with(self, box: Box) -> list[Text]:
        across = Box(self.page.left, box.top, self.page.right, box.bottom)
        return [phrase for phrase in self.phrases.near(across, 10) if phrase not in self.removed]

    def _is_in_row(self, text: Text, level: list[Text]) -> bool:
        """Return whether other text on the same baseline has no bar above it, so it is a row."""
        return any(
            abs(other.baseline - text.baseline) < 0.2 and not self.bars.near(other, other.size / 2)
            for other in level
            if other is not text
        )

    def _join(self, mark: Box, held: list[Text], texts: list[Text], level: list[Text]) -> None:
        """Replace the ``held`` phrases, which read as ``texts``, and those that adjoin them."""
        extent, beside = bounding_box([mark, *held]), []
        for phrase in sorted(level, key=lambda phrase: -mark.x_overlap(phrase)):
            if phrase not in held and _adjoins(extent, phrase, self.uprights):
                extent = bounding_box([extent, phrase])
                beside.append(phrase)
        is_plain_fraction = texts is not held and not beside
        self.added.append(texts[0] if is_plain_fraction else _formula(texts + beside, extent))
        self.phrases.add(self.added[-1])
        strokes = [bar for bar in self.bars.near(extent, 4) if bar.width < extent.width + 3]
        self.removed.update(held, beside, strokes)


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
    """Return the text that is level with a drawing under 4 em high, and within 0.5 em of it."""
    return [
        phrase
        for phrase in level
        if shape.x_overlap(phrase) > -0.5 * phrase.size
        and shape.top < phrase.y < shape.bottom
        and shape.height < 4 * phrase.size
    ]


def _is_background(shape: Box, held: list[Text]) -> bool:
    """Return whether a drawing over 3 em wide extends beyond both ends of the text on it."""
    inside = [phrase for phrase in held if shape.has_centre_of(phrase)]
    margins = [min(p.left - shape.left, shape.right - p.right) / p.size for p in inside]
    return min(margins, default=0) > 0.3 and shape.width > 3 * inside[0].size


def _adjoins(formula: Box, phrase: Text, uprights: _Strips[Box]) -> bool:
    """Return whether a phrase is level with a formula, within 0.9 em and in the same ruled cell.

    A single sign before it, such as a typed root, may stand higher.
    """
    slack = 0.9 * phrase.size * (len(phrase.text) == 1 and phrase.x < formula.left)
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

"""Geometry types for a PDF page: boxes, positioned text, lines and the page itself.

Coordinates are in points on the upright page. x increases to the right and y downwards. The origin
is the PDF's own, so values can be negative; `Page.box` gives the edges of the page.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field
from operator import attrgetter
from statistics import median


@dataclass(slots=True, eq=False)
class Box:
    """A rectangle with horizontal and vertical sides, in points."""

    left: float
    top: float
    right: float
    bottom: float

    @property
    def width(self) -> float:
        """The horizontal size."""
        return self.right - self.left

    @property
    def height(self) -> float:
        """The vertical size."""
        return self.bottom - self.top

    @property
    def x(self) -> float:
        """The x coordinate of the centre."""
        return (self.left + self.right) / 2

    @property
    def y(self) -> float:
        """The y coordinate of the centre."""
        return (self.top + self.bottom) / 2

    def has_centre_of(self, other: "Box") -> bool:
        """Return whether the centre of the other box is inside this one."""
        return self.left <= other.x <= self.right and self.top <= other.y <= self.bottom

    def x_overlap(self, other: "Box") -> float:
        """Return the horizontal overlap. A negative value is the size of the gap."""
        return min(self.right, other.right) - max(self.left, other.left)

    def y_overlap(self, other: "Box") -> float:
        """Return the vertical overlap. A negative value is the size of the gap."""
        return min(self.bottom, other.bottom) - max(self.top, other.top)

    def touches(self, other: "Box", slack: float = 0) -> bool:
        """Return whether the gap is at most ``slack`` points. Negative slack requires overlap."""
        return self.x_overlap(other) >= -slack and self.y_overlap(other) >= -slack

    def within(self, other: "Box") -> "Box":
        """Return the part inside the other box. If there is none, a size is negative."""
        left, top = max(self.left, other.left), max(self.top, other.top)
        return Box(left, top, min(self.right, other.right), min(self.bottom, other.bottom))

    def rotated(self, turns: int) -> "Box":
        """Return the box rotated clockwise about the origin by this many quarter turns."""
        box = Box(self.left, self.top, self.right, self.bottom)
        for _ in range(turns % 4):
            box = Box(-box.bottom, box.left, -box.top, box.right)
        return box


def bounding_box(boxes: Iterable[Box]) -> Box:
    """Return the smallest box that contains all the boxes."""
    lefts, tops, rights, bottoms = zip(
        *((box.left, box.top, box.right, box.bottom) for box in boxes), strict=True
    )
    return Box(min(lefts), min(tops), max(rights), max(bottoms))


@dataclass(slots=True, eq=False)
class Text(Box):
    """Positioned text: a fragment, a word made of fragments, or a phrase made of words.

    Attributes:
        baseline: The y coordinate of the baseline.
        size: The font size in points.
        doubt: Why the text may differ from what is printed.
        parts: The texts that were joined to make this one.
    """

    text: str
    baseline: float
    size: float
    doubt: str | None = None
    parts: tuple["Text", ...] = ()


def make_text(
    text: str, left: float, right: float, baseline: float, size: float, doubt: str | None = None
) -> Text:
    """Return a `Text` whose box extends 0.7 em above its baseline and 0.1 em below it."""
    return Text(
        left, baseline - 0.7 * size, right, baseline + 0.1 * size, text, baseline, size, doubt
    )


def join_texts(parts: Iterable[Text], text: str | None = None) -> Text:
    """Join texts into one, with the baseline and font size of the largest.

    ``text`` gives the combined wording. By default the parts are separated by spaces.
    """
    parts = tuple(parts)
    main = max(parts, key=attrgetter("size"))
    whole = make_text(
        " ".join(part.text for part in parts) if text is None else text,
        min(part.left for part in parts),
        max(part.right for part in parts),
        main.baseline,
        main.size,
        next((part.doubt for part in parts if part.doubt), None),
    )
    whole.parts = parts
    return whole


Line = list[Text]


def lines_of(texts: Iterable[Text]) -> list[Line]:
    """Group texts whose baselines are within 0.35 em into lines, top to bottom, left to right."""
    lines: list[Line] = []
    for text in sorted(texts, key=attrgetter("baseline")):
        first = lines[-1][0] if lines else None
        if first and text.baseline - first.baseline < 0.35 * min(text.size, first.size):
            lines[-1].append(text)
        else:
            lines.append([text])
    return [sorted(line, key=attrgetter("left")) for line in lines]


def stacks_of(texts: Iterable[Text]) -> list[list[Text]]:
    """Group texts that overlap horizontally into vertical stacks, from left to right."""
    stacks: list[list[Text]] = []
    reach = float("-inf")
    for text in sorted(texts, key=attrgetter("left")):
        if text.left > reach - 0.5:
            stacks.append([])
        stacks[-1].append(text)
        reach = max(reach, text.right)
    return stacks


def median_font_size(texts: Iterable[Text]) -> float:
    """Return the median font size in points, which is the em used in distance thresholds."""
    return median(text.size for text in texts)


@dataclass
class Page:
    """A page, rotated so that the text of one writing direction is upright."""

    number: int
    turns: int
    """The number of clockwise quarter turns applied."""
    box: Box
    phrases: list[Text]
    h_rules: list[Box]
    """Horizontal rules, and the edges of shading."""
    v_rules: list[Box]
    """Vertical rules, and the edges of shading."""
    drawings: list[Box]
    """Curves, slanting lines and pictures."""
    sideways: list[Text] = field(default_factory=list)
    """Phrases written in another direction, such as the headings of narrow columns."""
    is_partial: bool = False
    """Whether the page draws too much for all its rules and drawings to be read."""

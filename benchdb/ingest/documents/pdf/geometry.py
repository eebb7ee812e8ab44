"""What stands on a page, in points from the top left of the page turned upright."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from operator import attrgetter
from statistics import median


@dataclass(slots=True, eq=False)
class Box:
    left: float
    top: float
    right: float
    bottom: float

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.bottom - self.top

    @property
    def x(self) -> float:
        return (self.left + self.right) / 2

    @property
    def y(self) -> float:
        return (self.top + self.bottom) / 2

    def holds(self, other: "Box") -> bool:
        """Whether the other's centre is inside."""
        return self.left <= other.x <= self.right and self.top <= other.y <= self.bottom

    def shared_width(self, other: "Box") -> float:
        """Negative where there is a gap between them."""
        return min(self.right, other.right) - max(self.left, other.left)

    def shared_height(self, other: "Box") -> float:
        return min(self.bottom, other.bottom) - max(self.top, other.top)

    def meets(self, other: "Box", slack: float = 0) -> bool:
        return self.shared_width(other) >= -slack and self.shared_height(other) >= -slack

    def turned(self, turns: int) -> "Box":
        """After quarter turns clockwise about the origin."""
        box = Box(self.left, self.top, self.right, self.bottom)
        for _ in range(turns % 4):
            box = Box(-box.bottom, box.left, -box.top, box.right)
        return box


def around(boxes: Iterable[Box]) -> Box:
    lefts, tops, rights, bottoms = zip(
        *((box.left, box.top, box.right, box.bottom) for box in boxes), strict=True
    )
    return Box(min(lefts), min(tops), max(rights), max(bottoms))


@dataclass(slots=True, eq=False)
class Text(Box):
    """A run of characters, a word made of runs, or a phrase made of words."""

    text: str
    base: float
    size: float
    doubt: str | None = None
    parts: tuple["Text", ...] = ()


def set_text(
    text: str, left: float, right: float, base: float, size: float, doubt: str | None = None
) -> Text:
    return Text(left, base - 0.7 * size, right, base + 0.1 * size, text, base, size, doubt)


def joined(parts: Iterable[Text], text: str | None = None) -> Text:
    """One text, on the baseline of its largest part. By default, spaces stand between them."""
    parts = tuple(parts)
    main = max(parts, key=attrgetter("size"))
    whole = set_text(
        " ".join(part.text for part in parts) if text is None else text,
        min(part.left for part in parts),
        max(part.right for part in parts),
        main.base,
        main.size,
        next((part.doubt for part in parts if part.doubt), None),
    )
    whole.parts = parts
    return whole


Line = list[Text]


def lines_of(texts: Iterable[Text]) -> list[Line]:
    """Texts that share a baseline, from the top down and from left to right."""
    lines: list[Line] = []
    for text in sorted(texts, key=attrgetter("base")):
        if lines and text.base - lines[-1][0].base < 0.35 * min(text.size, lines[-1][0].size):
            lines[-1].append(text)
        else:
            lines.append([text])
    return [sorted(line, key=attrgetter("left")) for line in lines]


def stacks_of(texts: Iterable[Text]) -> list[list[Text]]:
    """Texts that stand over one another, from left to right."""
    stacks: list[list[Text]] = []
    reach = float("-inf")
    for text in sorted(texts, key=attrgetter("left")):
        if text.left > reach - 0.5:
            stacks.append([])
        stacks[-1].append(text)
        reach = max(reach, text.right)
    return stacks


def em_of(texts: Iterable[Text]) -> float:
    """The usual size of type, which is the measure of every distance."""
    return median(text.size for text in texts)


@dataclass
class Page:
    """A page as seen with one direction of its text upright."""

    number: int
    turns: int
    box: Box
    phrases: list[Text]
    across: list[Box]
    """Horizontal rules, and the edges of shading."""
    down: list[Box]
    drawings: list[Box]
    """Curves, slanting lines and pictures."""
    sideways: list[Text] = field(default_factory=list)
    """Phrases that run in another direction, such as the headings of narrow columns."""

"""Work out how an HTML or JATS element is printed, from its tag, its class and the page's CSS.

Only simple selectors in the page's own style sheets are applied. Any other style is unknown.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from benchdb.ingest.documents import limits
from benchdb.ingest.documents.cells import Style, in_points
from benchdb.ingest.documents.xml_parsing import Element, tag_of

_COMMENT = re.compile(r"/\*.*?(?:\*/|\Z)|<!--|-->", re.DOTALL)
_PART = re.compile(r"[.#]?[\w-]+")
_SIMPLE_SELECTOR = re.compile(r"[\w.# -]+")
_SHOWS = re.compile(r"display\s*:\s*+(?!none)")
_HIDES = re.compile(r"display\s*:\s*none")
_MAX_RULES_PER_NAME = 50
_LEVELS = {"sup": 1, "super": 1, "superscript": 1, "sub": -1, "inf": -1, "subscript": -1}
_STRUCK = {"s", "del", "strike", "cross-out"}
_PLAIN_TAGS = {"span", "b", "strong", "bold", "i", "em", "italic", "u", "underline", "ins", "font"}
_PLAIN_TAGS |= {"nobr", "wbr", "mark", "math", "mrow", "mi", "mn", "mo", "mtext", "inline-formula"}
_HIDDEN_CLASS = re.compile(r"sr-only|visually-?hidden")
_HARMLESS_PROPERTY = re.compile(
    r"color|background.*|font-(?:family|weight|style|size)|line-height|(?:letter|word)-spacing"
    r"|text-(?:align|decoration.*|indent)|white-space.*|box-sizing|mso-.*|-webkit-text-.*"
)
_HARMLESS_VALUE = re.compile(r"0[a-z]*|none|normal|inherit|initial|baseline|inline|relative|auto")


class Look(NamedTuple):
    """How an element is printed.

    Attributes:
        style: What it changes in the text around it.
        is_removed: Whether it is not shown, and takes no space.
        is_invisible: Whether it is not shown, but keeps its space.
        is_block: Whether CSS gives it a line of its own.
        is_unknown: Whether it may have a style that is not understood, or was not saved.
    """

    style: Style
    is_removed: bool
    is_invisible: bool
    is_block: bool
    is_unknown: bool

    def applied_to(self, outer: Style) -> Style:
        """Return the style of the element's text, given that of the text around it."""
        level, rise, font, struck = self.style
        return Style(
            outer.level or level, outer.rise + rise, font or outer.font, outer.struck or struck
        )


class _Rule(NamedTuple):
    """A CSS rule. ``steps`` has the names that the element needs, then those of its ancestors."""

    priority: tuple[int, ...]
    steps: list[set[str]]
    declarations: str


class StyleSheet:
    """The CSS rules that are saved in a page."""

    def __init__(self, root: Element) -> None:
        css = _COMMENT.sub("", "".join(each.text or "" for each in root.iter("{*}style"))).lower()
        limits.check_count(css.count("{") + css.count(","), limits.MAX_ELEMENTS // 5, "styles")
        links = (link.get("rel", "").lower() for link in root.iter("{*}link"))
        self._is_complete = "@import" not in css and not any("stylesheet" in rel for rel in links)
        self._rules: dict[str, list[_Rule]] = defaultdict(list)
        self._unknown: set[str] = set()
        self._shown: set[str] = set()
        for order, (selector, declarations, is_conditional) in enumerate(_rules(css)):
            steps = [set(_PART.findall(step)) for step in reversed(selector.split())]
            if not steps or not steps[0]:
                continue
            name = min(steps[0])  # An id or a class sorts before a tag, and is rarer.
            is_simple = _SIMPLE_SELECTOR.fullmatch(selector) and not is_conditional
            if is_simple and len(self._rules[name]) < _MAX_RULES_PER_NAME:
                priority = (selector.count("#"), selector.count("."), len(steps), order)
                self._rules[name].append(_Rule(priority, steps, declarations))
            else:
                self._unknown |= steps[0]
                if _SHOWS.search(declarations):
                    self._shown.add(name)

    def look_of(self, element: Element) -> Look:
        """Return how an element is printed, apart from what it inherits."""
        tag = tag_of(element)
        if not (element.keys() or tag in self._rules):
            return _look(tag, frozenset(), "", tag in self._unknown)
        names = _names(element)
        rules = [rule for name in names for rule in self._rules.get(name, ())]
        rules = sorted(rule for rule in rules if _matches(rule, element))
        css = [rule.declarations for rule in rules]
        if not names.isdisjoint(self._shown):
            # Such as a column that only small screens hide.
            css = [_HIDES.sub("display:unknown", each) for each in css]
        css += [element.get("style", "").lower(), "display:none" * ("hidden" in element.attrib)]
        classes = frozenset(name[1:] for name in names if name.startswith("."))
        is_unknown = not names.isdisjoint(self._unknown) or any(
            not self._is_complete or f".{name}" not in self._rules for name in classes
        )
        css += [f"font-size:{element.get('size')}"] * ("size" in element.attrib)
        return _look(tag, classes, ";".join(css), is_unknown)


def _rules(css: str) -> Iterator[tuple[str, str, bool]]:
    """Yield each selector, its declarations, and whether it is inside a rule such as @media."""
    opened: list[str] = []
    start = 0
    for brace in re.finditer("[{}]", css):
        text, start = css[start : brace.start()], brace.end()
        if brace[0] == "{":
            opened.append(text.rpartition(";")[2])
        elif opened:
            for selector in opened.pop().split(","):
                yield " ".join(selector.split()), text, bool(opened)


def _names(element: Element) -> set[str]:
    """Return the element's tag, classes and id, as a selector writes them."""
    names = {f".{name}" for name in element.get("class", "").lower().split()}
    return names | {tag_of(element), f"#{element.get('id', '').lower()}"}


def _matches(rule: _Rule, element: Element) -> bool:
    ancestors = map(_names, element.iterancestors())
    return rule.steps[0] <= _names(element) and all(
        any(step <= names for names in ancestors) for step in rule.steps[1:]
    )


@lru_cache(maxsize=1024)
def _look(tag: str, classes: frozenset[str], css: str, is_unknown: bool) -> Look:
    """Interpret an element's declarations, which are in rising order of priority."""
    declared = sorted(css.split(";"), key=lambda each: "!important" in each)
    pairs = (each.replace("!important", "").partition(":") for each in declared)
    values = {name.strip(): value.strip() for name, _, value in pairs if value.strip()}
    is_unknown |= tag not in _PLAIN_TAGS or not all(
        _HARMLESS_PROPERTY.fullmatch(name) or _HARMLESS_VALUE.fullmatch(value)
        for name, value in values.items()
    )
    get = defaultdict(str, values).__getitem__
    # A class called "sub" is as often a subheading.
    named = (tag, get("vertical-align"), get("font-variant-position"), *sorted(classes - {"sub"}))
    rise = in_points(get("vertical-align")) or 0
    if get("position") == "relative":
        rise += -(in_points(get("top")) or 0) or in_points(get("bottom")) or 0
    style = Style(
        next((_LEVELS[name] for name in named if name in _LEVELS), 0),
        rise,
        "white" if get("color") in ("white", "#fff", "#ffffff") else get("font-size"),
        tag in _STRUCK or "line-through" in get("text-decoration") + get("text-decoration-line"),
    )
    return Look(
        style,
        is_removed=get("display") == "none" or any(map(_HIDDEN_CLASS.search, classes)),
        is_invisible=get("visibility") == "hidden"
        or get("color") == "transparent"
        or get("opacity") == "0",
        is_block=get("display") == "block" and not style.level and get("position") != "absolute",
        is_unknown=is_unknown,
    )

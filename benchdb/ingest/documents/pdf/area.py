"""A rectangle of a PDF page that may contain a table, with its text lines and rules."""

import re
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from benchdb.ingest.documents.captions import label_of
from benchdb.ingest.documents.cells import is_number
from benchdb.ingest.documents.pdf.geometry import (
    Box,
    Line,
    Page,
    Text,
    lines_of,
    median_font_size,
    stacks_of,
)

_PAGE_TURN = re.compile(r"(?i)\(?(?:to be )?continued(?: (?:on|from|over)[\w ]*)?[.…]*\)?")
_HEADING_NUMBER = re.compile(r"\(\d\d?\)|(?:19|20)\d\d\D?")
_NAME = re.compile(r"(?=.*\d)[A-Z][\w./+-]*[A-Za-z\d]")


@dataclass
class Area:
    """A rectangle on a page. Its contents are computed on first use."""

    page: Page
    box: Box

    @cached_property
    def phrases(self) -> list[Text]:
        """The phrases inside, without "continued" notes and very large text."""
        inside = (phrase for phrase in self.page.phrases if self.box.has_centre_of(phrase))
        upright = [phrase for phrase in inside if not _PAGE_TURN.fullmatch(phrase.text)]
        if not upright:
            return []
        sideways = [phrase for phrase in self.page.sideways if self.box.has_centre_of(phrase)]
        # Larger text is a stamp, such as DRAFT across the page.
        max_size = 2.5 * median_font_size(upright)
        return [phrase for phrase in upright + sideways if phrase.size < max_size]

    @cached_property
    def lines(self) -> list[Line]:
        """The phrases grouped into lines, from the top."""
        return lines_of(self.phrases)

    @cached_property
    def em(self) -> float:
        """The median font size, in points."""
        return median_font_size(self.phrases)

    @cached_property
    def h_rules(self) -> list[Box]:
        """The horizontal rules within 1 point of the area, except underlines of words."""
        near = [rule for rule in self.page.h_rules if self.box.touches(rule, 1)]
        return [rule for rule in near if not self._underlines(rule)]

    @cached_property
    def v_rules(self) -> list[Box]:
        """The vertical rules with text on both sides and over 0.8 em of their length inside."""
        left = min(phrase.right for phrase in self.phrases) - 1
        right = max(phrase.left for phrase in self.phrases) + 1
        return [
            rule
            for rule in self.page.v_rules
            if left < rule.x < right and self.box.y_overlap(rule) > 0.8 * self.em
        ]

    @cached_property
    def ruled(self) -> list[bool]:
        """For each line, whether rules over 55 % of the width separate it from the line above."""
        return [False] + [
            sum(rule.width for rule in self.rules_between(upper[0].y, lower[0].y))
            > 0.55 * self.box.width
            for upper, lower in pairwise(self.lines)
        ]

    @cached_property
    def names(self) -> set[Text]:
        """The specimen names: codes that begin their lines and are formed alike, as A1 and B12 are.

        A group label may come before a name. Names that differ in form or position are not found.
        """
        forms: dict[str, list[Text]] = defaultdict(list)
        for line in self.lines:
            if name := next((p for p in line[:2] if _NAME.fullmatch(p.text)), None):
                forms[re.sub(r"[A-Z]+", "A", re.sub(r"\d+", "0", name.text))].append(name)
        stacks = [stack for alike in forms.values() for stack in stacks_of(alike)]
        return {name for stack in stacks if len({p.text for p in stack}) > 1 for name in stack}

    @cached_property
    def lines_above(self) -> list[Line]:
        """The text lines above the area, nearest first."""
        return lines_of(p for p in self._phrases_in_column if p.y < self.box.top)[::-1]

    @cached_property
    def lines_below(self) -> list[Line]:
        """The text lines below the area, nearest first."""
        return lines_of(p for p in self._phrases_in_column if p.y > self.box.bottom)

    @cached_property
    def _phrases_in_column(self) -> list[Text]:
        """The phrases that overlap the area's width, and table labels beside a narrow table."""
        box, page = self.box, self.page.box

        def is_own_label(phrase: Text) -> bool:
            same_half = (phrase.x - page.x) * (box.x - page.x) > 0
            return bool(label_of(phrase.text)) and (
                same_half or abs(box.x - page.x) < 0.12 * page.width
            )

        return [p for p in self.page.phrases if box.x_overlap(p) > 0 or is_own_label(p)]

    def rules_between(self, top: float, bottom: float) -> list[Box]:
        """Return the horizontal rules between two y coordinates. A double rule counts once."""
        rules: list[Box] = []
        for rule in self.h_rules:
            if top < rule.y < bottom and all(rule.x_overlap(r) < 0.9 * rule.width for r in rules):
                rules.append(rule)
        return rules

    def has_rule_between(self, top: float, bottom: float, x: float) -> bool:
        """Return whether a horizontal rule between ``top`` and ``bottom`` passes through ``x``."""
        return any(top < r.y < bottom and r.left <= x <= r.right for r in self.h_rules)

    def _underlines(self, rule: Box) -> bool:
        """Return whether a short rule lies within one phrase, under 0.2 em below its baseline."""
        return rule.width < 0.5 * self.box.width and any(
            0 <= rule.y - phrase.baseline < 0.2 * phrase.size
            and phrase.left - 1 < rule.left
            and rule.right < phrase.right + 1
            for phrase in self.phrases
        )


def is_data_number(text: Text) -> bool:
    """Return whether the text is a number, but not a year or column number as used in headers."""
    return is_number(text.text) and not _HEADING_NUMBER.fullmatch(text.text)


def is_sentence(text: Text) -> bool:
    """Return whether the text has at least six words, four of which are only letters."""
    words = text.text.split()
    return len(words) >= 6 and sum(word.isalpha() for word in words) >= 4

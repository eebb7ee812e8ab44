"""A part of a page that may hold a table."""

import re
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from benchdb.ingest.documents.cells import is_number
from benchdb.ingest.documents.pdf.geometry import Box, Line, Page, Text, em_of, lines_of

_PAGE_TURN = re.compile(r"(?i)\(?(?:to be )?continued(?: (?:on|from|over)[\w ]*)?[.…]*\)?")
_HEADING_NUMBER = re.compile(r"\(\d\d?\)|(?:19|20)\d\d\D?")


@dataclass
class Area:
    page: Page
    box: Box

    @cached_property
    def phrases(self) -> list[Text]:
        inside = (phrase for phrase in self.page.phrases if self.box.holds(phrase))
        upright = [phrase for phrase in inside if not _PAGE_TURN.fullmatch(phrase.text)]
        if not upright:
            return []
        sideways = [phrase for phrase in self.page.sideways if self.box.holds(phrase)]
        stamped = 2.5 * em_of(upright)  # Such as DRAFT across the page.
        return [phrase for phrase in upright + sideways if phrase.size < stamped]

    @cached_property
    def lines(self) -> list[Line]:
        return lines_of(self.phrases)

    @cached_property
    def em(self) -> float:
        return em_of(self.phrases)

    @cached_property
    def across(self) -> list[Box]:
        """Its horizontal rules, without the underlining of words."""
        near = [rule for rule in self.page.across if self.box.meets(rule, 1)]
        return [rule for rule in near if not self._underlines(rule)]

    @cached_property
    def down(self) -> list[Box]:
        """The vertical rules that have text on both sides."""
        left = min(phrase.right for phrase in self.phrases) - 1
        right = max(phrase.left for phrase in self.phrases) + 1
        return [
            rule
            for rule in self.page.down
            if left < rule.x < right and self.box.shared_height(rule) > 0.8 * self.em
        ]

    @cached_property
    def ruled(self) -> list[bool]:
        """For each line, whether a rule across most of the table parts it from the one above."""
        return [False] + [
            sum(rule.width for rule in self.rules_between(upper[0].y, lower[0].y))
            > 0.55 * self.box.width
            for upper, lower in pairwise(self.lines)
        ]

    def rules_between(self, top: float, bottom: float) -> list[Box]:
        """A double rule counts once."""
        rules: list[Box] = []
        for rule in self.across:
            if top < rule.y < bottom and all(
                rule.shared_width(r) < 0.9 * rule.width for r in rules
            ):
                rules.append(rule)
        return rules

    def is_parted(self, top: float, bottom: float, x: float) -> bool:
        return any(top < r.y < bottom and r.left <= x <= r.right for r in self.across)

    def _underlines(self, rule: Box) -> bool:
        return rule.width < 0.5 * self.box.width and any(
            0 <= rule.y - phrase.base < 0.2 * phrase.size
            and phrase.left - 1 < rule.left
            and rule.right < phrase.right + 1
            for phrase in self.phrases
        )


def is_figure(text: Text) -> bool:
    """A number that is no year and no column's number, both of which head columns."""
    return is_number(text.text) and not _HEADING_NUMBER.fullmatch(text.text)


def is_sentence(text: Text) -> bool:
    words = text.text.split()
    return len(words) >= 6 and sum(word.isalpha() for word in words) >= 4

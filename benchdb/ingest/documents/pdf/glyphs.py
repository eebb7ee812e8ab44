"""Read a page's characters from PDFium, and join them into text fragments.

A fragment is a sequence of adjacent characters with one style and one baseline. Hidden text is
dropped. Text from optical character recognition (OCR), clipped text and text in an unreliable font
is marked as doubtful.
"""

import ctypes
import math
import re
import unicodedata
from collections import defaultdict
from dataclasses import dataclass, field
from statistics import median
from typing import Any

from pypdfium2 import raw

from benchdb.ingest.documents import limits
from benchdb.ingest.documents.pdf.drawings import Graphics, is_white
from benchdb.ingest.documents.pdf.geometry import Box, Text, make_text
from benchdb.ingest.documents.superscripts import UNREADABLE, from_symbol_font

OCR_DOUBT = "it was recognised by a program from a scan"
_MISNAMED_DOUBT = "its font gives symbols the names of other characters"
_SYMBOL_FONT = re.compile(r"MathematicalPi|MathPi|AdvP4C4E74|AdvBMa|AdvPi|Wingdings|Webdings")
_LINE_END_HYPHENS = (0x02, 0xAD, 0xFFFE)
_LIGATURES = {code: unicodedata.normalize("NFKC", chr(code)) for code in range(0xFB00, 0xFB07)}


@dataclass
class _Font:
    """A font's character codes on one page, checked against the shapes that they draw.

    Attributes:
        characters: The text for each code seen so far.
        misnamed: The number of codes whose shape does not fit the character that the file states.
        sizes: The corrected font size for each stated size, in points.
    """

    name: str
    characters: dict[int, str] = field(default_factory=dict)
    misnamed: int = 0
    sizes: dict[float, float] = field(default_factory=dict)

    def is_suspect(self) -> bool:
        """Return whether over a quarter of the codes are misnamed, or it is a known symbol font."""
        return (
            self.misnamed > len(self.characters) / 4 or _SYMBOL_FONT.search(self.name) is not None
        )


@dataclass
class _Style:
    """The properties that all characters of one PDF text object share."""

    font: _Font
    size: float
    turns: int | None
    """The clockwise quarter turns that make it upright; None if slanted, as in a watermark."""
    white: bool
    invisible: bool
    clip_box: Box | None = field(compare=False)


def read_fragments(text_page: Any, graphics: Graphics) -> dict[int, list[Text]]:
    """Return the visible fragments, keyed by the quarter turns that make them upright.

    Invisible text over a picture is kept as doubtful, because it is the OCR layer of a scan.

    Raises:
        PageTooFull: The page has more than `limits.MAX_PAGE_CHARACTERS` characters.
    """
    count = raw.FPDFText_CountChars(text_page)
    if count > limits.MAX_PAGE_CHARACTERS:
        raise limits.PageTooFull
    reader = _Reader(text_page, graphics.clip_boxes)
    for index in range(count):
        reader.read(index)
    fragments: dict[int, list[Text]] = defaultdict(list)
    for fragment, style in reader.fragments:
        box = fragment.rotated(-(style.turns or 0))
        is_clipped = style.clip_box is not None and not style.clip_box.touches(box)
        if style.invisible and graphics.is_pictured(box):
            fragment.doubt = OCR_DOUBT
        elif style.invisible or is_clipped or (style.white and not graphics.is_dark(box)):
            continue
        elif style.clip_box and _is_cut_off(fragment, style.clip_box.rotated(style.turns or 0)):
            fragment.doubt = "part of it is cut off on the page"
        elif style.font.is_suspect():
            fragment.doubt = _MISNAMED_DOUBT
        fragments[style.turns or 0].append(fragment)
    return fragments


def _is_cut_off(fragment: Text, clip_box: Box) -> bool:
    """Return whether clipping hides more than 0.4 em of the fragment's width."""
    return fragment.width - fragment.x_overlap(clip_box) > 0.4 * fragment.size


class _Reader:
    """Collects the characters of one page into fragments."""

    def __init__(self, text_page: Any, clip_boxes: dict[int, Box]) -> None:
        self._clip_boxes = clip_boxes
        self.fragments: list[tuple[Text, _Style]] = []
        self._page = text_page
        self._styles: dict[int, _Style] = {}
        self._fonts: dict[int, _Font] = {}
        self._open = False
        self._rect, self._x, self._y = raw.FS_RECTF(), ctypes.c_double(), ctypes.c_double()

    def read(self, index: int) -> None:
        """Append one character to the open fragment, or start a new fragment.

        It is appended if it has the same style, a baseline within 0.05 em, and a gap under 0.12 em.
        A space ends the fragment.
        """
        code = raw.FPDFText_GetUnicode(self._page, index)
        owner = raw.FPDFText_GetTextObject(self._page, index)
        if not owner or code in (0x20, 0xA0) or raw.FPDFText_IsGenerated(self._page, index):
            self._open = False
            return
        key = ctypes.addressof(owner.contents)
        style = self._styles.get(key) or self._styles.setdefault(key, self._style(owner, index))
        if style.turns is None:
            return
        left, right, baseline = self._place(index, style.turns)
        character = style.font.characters.get(code)
        if character is None:
            character = style.font.characters[code] = self._character(code, index, style, baseline)
        if not character:
            self._open = False
            return
        if self._open:
            fragment, last = self.fragments[-1]
            alike = last is style or (last == style and not style.clip_box)
            adjoins = (
                -0.9 * fragment.size < left - fragment.right < 0.12 * fragment.size
                and left >= fragment.left
            )
            if alike and adjoins and abs(baseline - fragment.baseline) < 0.05 * fragment.size:
                fragment.text += character
                fragment.right = max(fragment.right, right)
                return
        self.fragments.append((make_text(character, left, right, baseline, style.size), style))
        self._open = True

    def _place(self, index: int, turns: int) -> tuple[float, float, float]:
        """Return left, right and baseline. No `Box` is built, as this is called per character."""
        raw.FPDFText_GetLooseCharBox(self._page, index, self._rect)
        raw.FPDFText_GetCharOrigin(self._page, index, self._x, self._y)
        rect, x, y = self._rect, self._x.value, self._y.value
        if turns % 2:
            return (y, rect.top, x) if turns == 1 else (-y, -rect.bottom, -x)
        return (x, rect.right, -y) if turns == 0 else (-x, -rect.left, y)

    def _style(self, owner: Any, index: int) -> _Style:
        matrix = raw.FS_MATRIX()
        raw.FPDFText_GetMatrix(self._page, index, matrix)
        nominal = raw.FPDFText_GetFontSize(self._page, index)
        quarters = math.degrees(math.atan2(matrix.b, matrix.a)) / 90 + 2 * (nominal < 0)
        scale = abs(matrix.a * matrix.d - matrix.b * matrix.c) / (
            math.hypot(matrix.a, matrix.b) or 1
        )
        handle = raw.FPDFTextObj_GetFont(owner)
        key = ctypes.addressof(handle.contents)
        if key not in self._fonts:
            name = ctypes.create_string_buffer(256)
            raw.FPDFFont_GetBaseFontName(handle, name, len(name))
            self._fonts[key] = _Font(name.value.decode("latin-1"))
        mode = raw.FPDFTextObj_GetTextRenderMode(owner)
        size = abs(nominal) * scale
        return _Style(
            self._fonts[key],
            round(self._true_size(self._fonts[key], size, index), 1),
            round(quarters) % 4 if abs(quarters - round(quarters)) < 0.04 else None,
            mode == raw.FPDF_TEXTRENDERMODE_FILL and is_white(raw.FPDFPageObj_GetFillColor, owner),
            mode == raw.FPDF_TEXTRENDERMODE_INVISIBLE,
            self._clip_boxes.get(ctypes.addressof(owner.contents)),
        )

    def _true_size(self, font: _Font, stated: float, index: int) -> float:
        """Return the font size in points, corrected if the stated size is implausible.

        Bitmap fonts, which have no name, may state any size. For these, and for sizes up to 1.5
        points, the size is estimated as 1.6 times the median height of nearby characters. The
        estimate is used if the two differ by a factor of 2 or more.
        """
        if font.name and stated > 1.5:
            return stated
        if stated not in font.sizes:
            heights = [self._outline(index + step).height for step in range(-10, 30)]
            estimated = max(
                1.5, 1.6 * median([height for height in heights if height > 0.1] or [0])
            )
            font.sizes[stated] = stated if 0.5 < stated / estimated < 2 else estimated
        return font.sizes[stated]

    def _outline(self, index: int) -> Box:
        """Return the tight box around a character's shape."""
        left, right, bottom, top = (ctypes.c_double() for _ in range(4))
        raw.FPDFText_GetCharBox(self._page, index, left, right, bottom, top)
        return Box(left.value, -top.value, right.value, -bottom.value)

    def _character(self, code: int, index: int, style: _Style, baseline: float) -> str:
        """Return the text for a code: "" if it draws nothing, U+FFFD if it is unidentifiable."""
        if code in _LINE_END_HYPHENS and (code != 2 or raw.FPDFText_IsHyphen(self._page, index)):
            return "-"
        outline = self._outline(index).rotated(style.turns or 0)
        character = chr(code) if code <= 0x10FFFF else UNREADABLE
        category = unicodedata.category(character)
        is_blank = min(outline.width, outline.height) < 0.01 * style.size
        if category[0] == "Z" or category == "Cf" or (is_blank and not character.isalnum()):
            return ""
        if 0xF000 <= code <= 0xF0FF and "Symbol" in style.font.name:
            return from_symbol_font(code)
        low, high = (baseline - outline.bottom) / style.size, (baseline - outline.top) / style.size
        if not is_blank and _is_misshapen(character, low, high):
            style.font.misnamed += 1
        elif category[0] != "C":
            return _LIGATURES.get(code, character)
        # A flat bar at mid-height is a dash or a minus sign, whatever its code. Its length in ems
        # decides which.
        length = outline.width / style.size
        if 0.12 < low < high < min(0.45, low + 0.11) and length > 0.4:
            return "–" if length < 0.53 else "−" if length < 0.8 else "—"
        return UNREADABLE


def _is_misshapen(character: str, low: float, high: float) -> bool:
    """Return whether a shape from ``low`` to ``high`` cannot be this character.

    Both heights are in ems above the baseline. Publishers' symbol fonts draw − for the code of 2, ′
    for 9 and [ for w, and the file states only the code.
    """
    if character in "acemnorsuvwxz":
        return low > 0.12 or high - low > 0.8
    if character.isascii() and character.isalnum():
        return low > 0.12 or high - low < 0.3
    return character in "¼þðÞ" and (low > 0.08 or (character != "þ" and low < -0.12) or high < 0.6)

"""Read a page's characters from PDFium, and join them into text fragments.

A fragment is a sequence of adjacent characters with one style and one baseline. Hidden text is
dropped. Text from optical character recognition (OCR), clipped text and text with a glyph that
`fonts` cannot be sure of is marked as doubtful.
"""

import ctypes
import math
import sys
import unicodedata
from collections import defaultdict
from dataclasses import dataclass, field
from statistics import median
from typing import Any

from pypdfium2 import raw

from benchdb.ingest.documents import limits
from benchdb.ingest.documents.pdf.drawings import Graphics, is_white
from benchdb.ingest.documents.pdf.fonts import MATH_LETTERS, Font, Glyph, GlyphReader
from benchdb.ingest.documents.pdf.geometry import Box, Text, make_text
from benchdb.ingest.documents.pdf.numbered_glyphs import FEWEST_GLYPHS
from benchdb.ingest.documents.table import SYMBOL_DOUBT, Symbol

OCR_DOUBT = "it was recognised by a program from a scan"
_LINE_END_HYPHENS = (0x02, 0xAD, 0xFFFE)
_NO_CHARACTER = (0, 0xFFFD)
_PRIVATE_CODES = range(0xF0000, 0xFFFFE)


class UnnamedGlyphs(Exception):
    """A font states no character, or a false one, for many of its glyphs."""


@dataclass
class _Style:
    """The properties that all characters of one PDF text object share."""

    font: Font
    size: float
    turns: int | None
    """The clockwise quarter turns that make it upright; None if slanted, as in a watermark."""
    white: bool
    invisible: bool
    clip_box: Box | None = field(compare=False)


def read_fragments(
    text_page: Any, graphics: Graphics, glyphs: GlyphReader, *, stop_at_unnamed: bool
) -> tuple[dict[int, list[Text]], list[tuple[Symbol, Box]]]:
    """Read a page's visible text.

    Invisible text over a picture is kept as doubtful, because it is the OCR layer of a scan.

    Returns:
        The fragments, keyed by the quarter turns that make them upright; and each use of a symbol
        that a person must confirm, with its box on the unrotated page.

    Raises:
        PageTooFull: The page has more than `limits.MAX_PAGE_CHARACTERS` characters.
        UnnamedGlyphs: If ``stop_at_unnamed``, and `numbered_glyphs` may be able to repair a font.
    """
    count = raw.FPDFText_CountChars(text_page)
    if count > limits.MAX_PAGE_CHARACTERS:
        raise limits.PageTooFull
    reader = _Reader(text_page, graphics.clip_boxes)
    for index in range(count):
        reader.read(index)
    fragments: dict[int, list[Text]] = defaultdict(list)
    printed: dict[Font, list[tuple[Text, Box]]] = defaultdict(list)
    for fragment, style in reader.fragments:
        box = fragment.rotated(-(style.turns or 0))
        is_clipped = style.clip_box is not None and not style.clip_box.touches(box)
        if style.invisible and graphics.is_pictured(box):
            fragment.doubt = OCR_DOUBT
        elif style.invisible or is_clipped or (style.white and not graphics.is_dark(box)):
            continue
        else:
            printed[style.font].append((fragment, box))
            if style.clip_box and _is_cut_off(fragment, style.clip_box.rotated(style.turns or 0)):
                fragment.doubt = "part of it is cut off on the page"
        fragments[style.turns or 0].append(fragment)
    symbols = []
    for font, placed in printed.items():
        glyphs.read(font, [fragment.text for fragment, _ in placed])
        unnamed = sum(not glyph.is_named for glyph in font.glyphs.values() if glyph)
        if stop_at_unnamed and max(unnamed, len(font.symbols)) >= FEWEST_GLYPHS:
            raise UnnamedGlyphs
        for fragment, box in placed:
            for code in map(ord, fragment.text) if font.symbols else ():
                if code in font.symbols:
                    symbols.append((font.symbols[code], box))
                    fragment.doubt = fragment.doubt or SYMBOL_DOUBT
            fragment.text = fragment.text.translate(font.characters)
    return fragments, symbols


def _is_cut_off(fragment: Text, clip_box: Box) -> bool:
    """Return whether clipping hides more than 0.4 em of the fragment's width."""
    return fragment.width - fragment.x_overlap(clip_box) > 0.4 * fragment.size


class _Reader:
    """Collects the characters of one page into fragments, whose text is the codes as stated."""

    def __init__(self, text_page: Any, clip_boxes: dict[int, Box]) -> None:
        self._clip_boxes = clip_boxes
        self.fragments: list[tuple[Text, _Style]] = []
        self._page = text_page
        self._styles: dict[int, _Style] = {}
        self._fonts: dict[int, Font] = {}
        self._open, self._origin = False, (math.nan, math.nan)
        self._rect, self._x, self._y = raw.FS_RECTF(), ctypes.c_double(), ctypes.c_double()

    def read(self, index: int) -> None:
        """Append one character to the open fragment, or start a new fragment.

        It is appended if it has the same style, a baseline within 0.05 em, and a gap under 0.12 em.
        A space ends the fragment.
        """
        code = raw.FPDFText_GetUnicode(self._page, index)
        if 0xD800 <= code < 0xE000:
            # PDFium gives a character beyond 16 bits as a surrogate pair.
            low = raw.FPDFText_GetUnicode(self._page, index + 1)
            if code >= 0xDC00 and raw.FPDFText_GetUnicode(self._page, index - 1) >> 10 == 0x36:
                return
            if 0xDC00 <= low < 0xE000:
                code = 0x10000 + ((code - 0xD800) << 10) + low - 0xDC00
        owner = raw.FPDFText_GetTextObject(self._page, index)
        is_space = code in (0x20, 0xA0) and not raw.FPDFText_HasUnicodeMapError(self._page, index)
        if not owner or is_space or raw.FPDFText_IsGenerated(self._page, index):
            self._open = False
            return
        key = ctypes.addressof(owner.contents)
        style = self._styles.get(key) or self._styles.setdefault(key, self._style(owner, index))
        if style.turns is None:
            return
        left, right, baseline = self._place(index, style.turns)
        if code not in style.font.glyphs:
            code = self._note_glyph(code, index, style, baseline)
        if not style.font.glyphs[code]:
            self._open = False
            return
        # The letters of a ligature all have its position.
        in_ligature, self._origin = (left, baseline) == self._origin, (left, baseline)
        if in_ligature and code in MATH_LETTERS and self._open:
            return  # Word states each letter of a formula twice.
        if self._open:
            fragment, last = self.fragments[-1]
            alike = last is style or (last == style and not style.clip_box)
            adjoins = in_ligature or (
                -0.9 * fragment.size < left - fragment.right < 0.12 * fragment.size
                and left >= fragment.left
            )
            if alike and adjoins and abs(baseline - fragment.baseline) < 0.05 * fragment.size:
                fragment.text += chr(code)
                fragment.right = max(fragment.right, right)
                return
        self.fragments.append((make_text(chr(code), left, right, baseline, style.size), style))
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
            self._fonts[key] = Font(name.value.decode("latin-1"))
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

    def _true_size(self, font: Font, stated: float, index: int) -> float:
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

    def _note_glyph(self, code: int, index: int, style: _Style, baseline: float) -> int:
        """Add a glyph to its font, and return the code under which it is kept there."""
        outline, turns, size = self._outline(index), style.turns or 0, style.size or 1
        upright = outline.rotated(turns)
        low, high = (baseline - upright.bottom) / size, (baseline - upright.top) / size
        extent = upright.width / size, low, high
        is_named = not raw.FPDFText_HasUnicodeMapError(self._page, index)
        if code in _LINE_END_HYPHENS and (
            raw.FPDFText_IsHyphen(self._page, index) or (code != 2 and is_named)
        ):
            code, is_named = ord("-"), True
        elif code in (*_NO_CHARACTER, *_LINE_END_HYPHENS) or code > sys.maxunicode:
            # Different glyphs may share such a code, so their sizes tell them apart.
            sizes = tuple(round(length, 2) for length in extent)
            code = _PRIVATE_CODES[hash(sizes) % len(_PRIVATE_CODES)]
        category = unicodedata.category(chr(code))
        is_blank = min(outline.width, outline.height) < 0.01 * size and not chr(code).isalnum()
        is_blank = is_blank or (is_named and (category[0] == "Z" or category == "Cf"))
        beside = (self._outline(index + step) for step in (-1, 1))
        in_ligature = any(
            (other.left, other.top) == (outline.left, outline.top) for other in beside
        )
        glyph = Glyph(code, outline, extent, size, turns, style.white, is_named, in_ligature)
        style.font.glyphs.setdefault(code, None if is_blank else glyph)
        return code

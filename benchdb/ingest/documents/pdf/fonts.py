"""Decide which character each glyph prints, and which glyphs a person must confirm.

A PDF states a character for each glyph, but publishers' symbol fonts state false ones: d for δ, 6
for ±. So a font is trusted only if it spells words or belongs to a well-known text family. In any
other font, each glyph's shape is compared with the stated character (`shapes`). If the shapes do
not fit, the font's glyphs are read by shape, and each becomes a `Symbol` to confirm.
"""

import hashlib
import io
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from math import inf
from string import ascii_letters
from typing import Any

from PIL import Image, ImageDraw, ImageOps

from benchdb.ingest.documents.pdf import shapes
from benchdb.ingest.documents.pdf.geometry import Box
from benchdb.ingest.documents.superscripts import UNREADABLE, from_symbol_font
from benchdb.ingest.documents.table import Symbol

_TEXT_FAMILY = re.compile(
    r"(?:[A-Z]{6}\+)?(?:Times|Arial|Helvetica|Courier|Calibri|Cambria|Georgia|Verdana|Tahoma|"
    r"Palatino|URWPalladio|Minion|Myriad|Charis|STIX|Liberation|DejaVu|Nimbus|TeXGyre|LM[RSM]|"
    r"CM[A-Z]+\d|SF[A-Z]{2}\d)"
)
"""A family missing from this list costs only a comparison of shapes."""
_WORD = re.compile(r"[A-Za-z](?=.*[aeiou])[a-z]{4,}[.,]?")
_SHORT_LETTERS = frozenset(map(ord, "acemnorsuvwxz"))
_LETTERS = frozenset(ascii_letters)
MATH_LETTERS = range(0x1D400, 0x1D800)
_MISFIT, _CLEAR_MISFIT = 0.1, 0.2
"""How much further from the stated character than from the nearest a shape may be."""
_UNLIKE, _USUAL_BONUS = 0.35, 0.15
_TEX_LAYOUTS = (
    dict(enumerate("αβγδεζηθικλµνξπρστυφχψωε", 11)),
    {2: "×", 6: "±", 14: "◦", 20: "≤", 21: "≥", 25: "≈", 48: "′"},
)
"""The codes of TeX's Greek letters and signs, which publishers' fonts often share."""
_UNTRUSTED_SHARE = 0.2
_MOST_COMPARED = 300
"""The number of glyphs that are rendered on one page. Any others are unreadable."""
_CONTEXT = (3.0, 0.6)
"""The ems shown beside, and above and below, a symbol in its picture."""


@dataclass
class Glyph:
    """The first use of a character code on a page.

    Attributes:
        outline: Its tight box on the unrotated page.
        extent: Its width, and the heights of its bottom and top above the baseline, in ems.
        is_named: Whether the code is a Unicode character, and not just a position in the font.
        in_ligature: Whether it is one letter of a ligature, whose shape is that of them all.
    """

    code: int
    outline: Box
    extent: tuple[float, float, float]
    size: float
    turns: int
    is_white: bool
    is_named: bool
    in_ligature: bool


@dataclass(eq=False)
class Font:
    """One font on one page.

    Attributes:
        glyphs: The glyph of each code seen so far; None if it draws nothing.
        sizes: The corrected font size for each stated size, in points.
        characters: The text of each code. `GlyphReader.read` fills it.
        symbols: The glyphs that a person must confirm, by code. `GlyphReader.read` fills it.
    """

    name: str
    glyphs: dict[int, Glyph | None] = field(default_factory=dict)
    sizes: dict[float, float] = field(default_factory=dict)
    characters: dict[int, str] = field(default_factory=dict)
    symbols: dict[int, Symbol] = field(default_factory=dict)


class GlyphReader:
    """Reads the glyphs of one document, and remembers what earlier pages have shown."""

    def __init__(self, content: bytes, answers: Mapping[str, str]) -> None:
        self._checksum, self._answers = hashlib.sha256(content).digest(), answers
        self._text_fonts: set[str] = set()
        self._untrusted_fonts: set[str] = set()
        self._distances: dict[tuple[object, ...], dict[str, float]] = {}
        self._page: Any = None
        self._number = self._compared = 0

    def turn_to(self, page: Any, number: int) -> None:
        """Start on a PDFium page, whose number counts from 1."""
        self._page, self._number, self._compared = page, number, 0

    def read(self, font: Font, texts: list[str]) -> None:
        """Fill a font's ``characters`` and ``symbols``. ``texts`` are its fragments, as stated."""
        glyphs = [glyph for glyph in font.glyphs.values() if glyph]
        is_sound = not _is_scrambled(glyphs)
        if spells := is_sound and (font.name in self._text_fonts or _spells_words(texts)):
            self._text_fonts |= {font.name} - {""}
        is_known = is_sound and _TEXT_FAMILY.match(font.name) is not None
        compared = []
        for glyph in glyphs:
            stated = font.characters[glyph.code] = _stated(glyph, font)
            is_standard = is_known and glyph.is_named
            # Old text fonts misname a few signs, such as ® for fi, but no letters or digits.
            is_trusted = is_standard or (spells and (stated.isascii() or stated.isalpha()))
            if stated == UNREADABLE and (dash := _dash(*glyph.extent)):
                font.characters[glyph.code] = dash
            elif _is_plainly_wrong(glyph, stated) or (
                not is_trusted and _may_be_false(glyph, stated)
            ):
                fits = self._fits(glyph, font, stated, strictly=not (spells or is_standard))
                compared.append((glyph, fits))
        # A glyph with no name is asked about, but does not show that the others' names are false.
        misfits = sum(not fits and font.characters[g.code] != UNREADABLE for g, fits in compared)
        is_false = misfits > _UNTRUSTED_SHARE * len(glyphs) or font.name in self._untrusted_fonts
        if is_untrusted := is_false and not spells:
            self._untrusted_fonts |= {font.name} - {""}
        for glyph, fits in compared:
            if is_untrusted or not fits:
                self._ask(glyph, font, fits=fits)

    def _fits(self, glyph: Glyph, font: Font, stated: str, *, strictly: bool) -> bool:
        """Return whether the glyph looks like the stated character."""
        distances = self._distances_of(glyph, font)
        if stated == UNREADABLE or not distances:
            return False
        nearest = min(distances, key=distances.__getitem__)
        if (own := distances.get(stated)) is None:
            # There is no template, as for é. It fits unless it is plainly another sign.
            return nearest.isalpha() or distances[nearest] > _MISFIT
        if not strictly:
            return own - distances[nearest] < _CLEAR_MISFIT
        if distances.get(_greek(stated), inf) < own + 0.01:
            return False
        is_letter = all(each.isascii() and each.isalnum() for each in (stated, nearest))
        return own - distances[nearest] < (_CLEAR_MISFIT if is_letter else _MISFIT)

    def _ask(self, glyph: Glyph, font: Font, *, fits: bool) -> None:
        """Take the person's answer for a glyph. Without one, read its shape and keep a question."""
        stated, distances = font.characters[glyph.code], self._distances_of(glyph, font)
        nearest = min(distances, key=distances.__getitem__, default=UNREADABLE)
        # Salted, so that an answer saved for one document never applies to another.
        key = self._checksum + f"{font.name} {glyph.code} {nearest}".encode()
        name = hashlib.sha256(key).hexdigest()[:6]
        if name in self._answers:
            font.characters[glyph.code] = self._answers[name]
            return
        reading = stated if fits else _dash(*glyph.extent) or _guess(glyph, stated, distances)
        font.characters[glyph.code] = reading
        if distances:
            font.symbols[glyph.code] = Symbol(name, reading, self._number, self._picture(glyph))

    def _distances_of(self, glyph: Glyph, font: Font) -> dict[str, float]:
        key = font.name, glyph.code, *(round(length, 2) for length in glyph.extent)
        if key not in self._distances:
            self._compared += 1
            if self._compared > _MOST_COMPARED:
                return {}
            picture = shapes.render(self._page, glyph.outline, glyph.size, glyph.turns)
            picture = ImageOps.invert(picture) if glyph.is_white else picture
            self._distances[key] = shapes.distances(shapes.shape_of(picture, glyph.extent))
        return self._distances[key]

    def _picture(self, glyph: Glyph) -> bytes:
        """Return a PNG of the glyph among its neighbours, with a frame round it."""
        beside, above = _CONTEXT
        x, y = (glyph.size * ems for ems in (_CONTEXT[::-1] if glyph.turns % 2 else _CONTEXT))
        box = glyph.outline
        around = Box(box.left - x, box.top - y, box.right + x, box.bottom + y)
        picture: Image.Image = shapes.render(self._page, around, glyph.size, glyph.turns)
        picture = picture.convert("RGB")
        left, top = (shapes.PIXELS_PER_EM * ems - 4 for ems in (beside, above))
        frame = left, top, picture.width - left, picture.height - top
        ImageDraw.Draw(picture).rectangle(frame, None, "#e8590c", 2)
        picture.save(png := io.BytesIO(), "PNG")
        return png.getvalue()


def _spells_words(texts: list[str]) -> bool:
    """Return whether a text is a word of five different letters, as none is in a symbol font."""
    return any(len(set(text)) >= 5 for text in filter(_WORD.fullmatch, texts))


def _is_scrambled(glyphs: list[Glyph]) -> bool:
    """Return whether many of the letters that should have one height, such as a and n, do not."""
    extents = [glyph.extent for glyph in glyphs if glyph.code in _SHORT_LETTERS]
    if len(extents) < 4:
        return False
    height = min(high for _, _, high in extents)
    odd = sum(high > 1.3 * height or low < -0.3 * height for _, low, high in extents)
    return odd >= max(2, len(extents) / 4)


def _stated(glyph: Glyph, font: Font) -> str:
    """Return the character that the file states, or U+FFFD if it states none."""
    code = glyph.code
    if 0xF000 <= code <= 0xF0FF and "Symbol" in font.name:
        return from_symbol_font(code)
    is_character = code <= (0x10FFFF if glyph.is_named else 0x7E)
    if not is_character or unicodedata.category(chr(code))[0] in "CZ":
        return UNREADABLE
    return unicodedata.normalize("NFKC", chr(code)) if _is_styled(code) else chr(code)


def _is_styled(code: int) -> bool:
    """Return whether the code is a ligature, or a letter of a mathematical alphabet."""
    return 0xFB00 <= code <= 0xFB06 or code in MATH_LETTERS or code == 0x210E


def _greek(stated: str) -> str:
    """Return the letter that most Greek fonts put in a Latin letter's place, or ""."""
    return from_symbol_font(ord(stated)) if stated in _LETTERS else ""


def _guess(glyph: Glyph, stated: str, distances: dict[str, float]) -> str:
    """Return the character that a shape is most like, or U+FFFD if it is like none.

    A character that symbol fonts usually put at this code is preferred, unless it fits badly.
    """
    usual = {_greek(stated), *(layout.get(glyph.code) for layout in _TEX_LAYOUTS)}
    scores = {text: far - _USUAL_BONUS * (text in usual) for text, far in distances.items()}
    best = min(scores, key=scores.__getitem__, default=UNREADABLE)
    return best.replace("'", "′") if scores.get(best, inf) < _UNLIKE else UNREADABLE


def _may_be_false(glyph: Glyph, stated: str) -> bool:
    """Return whether the Latin encoding has the character. Any other, such as δ, was meant."""
    if glyph.in_ligature or _is_styled(glyph.code):
        return False
    return bool(stated.encode("cp1252", "ignore"))


def _dash(width: float, low: float, high: float) -> str:
    """Return the dash or minus sign if the shape is a flat bar at mid-height, and otherwise ""."""
    if 0.12 < low < high < min(0.45, low + 0.11) and width > 0.4:
        return "–" if width < 0.53 else "−" if width < 0.8 else "—"
    return ""


def _is_plainly_wrong(glyph: Glyph, stated: str) -> bool:
    """Return whether no character is stated, or the glyph's height rules the stated one out.

    This check needs no picture, so it is applied to every font.
    """
    _, low, high = glyph.extent
    if glyph.code in _SHORT_LETTERS:
        return low > 0.12 or high - low > 0.8
    if stated.isascii() and stated.isalnum():
        return low > 0.12 or high - low < 0.3
    if stated in ("þ", "ð", "Þ", "¼"):
        return low > 0.08 or (stated != "þ" and low < -0.12) or high < 0.6
    return stated == UNREADABLE or (stated == "±" and high - low < 0.3)

"""A page's characters from PDFium, as runs of one size on one baseline."""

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
from benchdb.ingest.documents.pdf.drawings import Ink, is_white
from benchdb.ingest.documents.pdf.geometry import Box, Text, set_text
from benchdb.ingest.documents.superscripts import UNREADABLE, from_symbol_font

RECOGNISED = "it was recognised by a program from a scan"
_MISNAMED = "its font gives symbols the names of other characters"
_SYMBOL_FONT = re.compile(r"MathematicalPi|MathPi|AdvP4C4E74|AdvBMa|AdvPi|Wingdings|Webdings")
_LINE_END_HYPHENS = (0x02, 0xAD, 0xFFFE)
_LIGATURES = {code: unicodedata.normalize("NFKC", chr(code)) for code in range(0xFB00, 0xFB07)}


@dataclass
class _Font:
    """What a font's codes mean on this page, as far as the shapes that they draw agree."""

    name: str
    meanings: dict[int, str] = field(default_factory=dict)
    misnamed: int = 0
    sizes: dict[float, float] = field(default_factory=dict)

    def is_suspect(self) -> bool:
        return self.misnamed > len(self.meanings) / 4 or _SYMBOL_FONT.search(self.name) is not None


@dataclass
class _Style:
    font: _Font
    size: float
    turns: int | None
    """None for slanting text, such as a watermark."""
    white: bool
    invisible: bool
    window: Box | None = field(compare=False)


def read_runs(text_page: Any, ink: Ink) -> dict[int, list[Text]]:
    """The visible runs, by the quarter turns that set them upright."""
    count = raw.FPDFText_CountChars(text_page)
    if count > limits.MAX_PAGE_CHARACTERS:
        raise limits.PageTooFull
    reader = _Reader(text_page, ink.windows)
    for index in range(count):
        reader.read(index)
    runs: dict[int, list[Text]] = defaultdict(list)
    for run, style in reader.runs:
        box = run.turned(-(style.turns or 0))
        is_clipped = style.window is not None and not style.window.meets(box)
        if style.invisible and ink.is_pictured(box):
            run.doubt = RECOGNISED
        elif style.invisible or is_clipped or (style.white and not ink.is_dark(box)):
            continue
        elif style.window and _is_cut_off(run, style.window.turned(style.turns or 0)):
            run.doubt = "part of it is cut off on the page"
        elif style.font.is_suspect():
            run.doubt = _MISNAMED
        runs[style.turns or 0].append(run)
    return runs


def _is_cut_off(run: Text, window: Box) -> bool:
    return run.width - run.shared_width(window) > 0.4 * run.size


class _Reader:
    def __init__(self, text_page: Any, windows: dict[int, Box]) -> None:
        self._windows = windows
        self.runs: list[tuple[Text, _Style]] = []
        self._page = text_page
        self._styles: dict[int, _Style] = {}
        self._fonts: dict[int, _Font] = {}
        self._open = False
        self._rect, self._x, self._y = raw.FS_RECTF(), ctypes.c_double(), ctypes.c_double()

    def read(self, index: int) -> None:
        code = raw.FPDFText_GetUnicode(self._page, index)
        owner = raw.FPDFText_GetTextObject(self._page, index)
        if not owner or code in (0x20, 0xA0) or raw.FPDFText_IsGenerated(self._page, index):
            self._open = False
            return
        key = ctypes.addressof(owner.contents)
        style = self._styles.get(key) or self._styles.setdefault(key, self._style(owner, index))
        if style.turns is None:
            return
        left, right, base = self._place(index, style.turns)
        sign = style.font.meanings.get(code)
        if sign is None:
            sign = style.font.meanings[code] = self._meaning(code, index, style, base)
        if not sign:
            self._open = False
            return
        if self._open:
            run, last = self.runs[-1]
            alike = last is style or (last == style and not style.window)
            adjoins = -0.9 * run.size < left - run.right < 0.12 * run.size and left >= run.left
            if alike and adjoins and abs(base - run.base) < 0.05 * run.size:
                run.text += sign
                run.right = max(run.right, right)
                return
        self.runs.append((set_text(sign, left, right, base, style.size), style))
        self._open = True

    def _place(self, index: int, turns: int) -> tuple[float, float, float]:
        """Left, right and baseline. This runs for every character, so it builds no `Box`."""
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
            self._windows.get(ctypes.addressof(owner.contents)),
        )

    def _true_size(self, font: _Font, stated: float, index: int) -> float:
        """Bitmap fonts, which have no name, may state any size. Then the letters nearby tell it."""
        if font.name and stated > 1.5:
            return stated
        if stated not in font.sizes:
            heights = [self._outline(index + step).height for step in range(-10, 30)]
            seen = max(1.5, 1.6 * median([height for height in heights if height > 0.1] or [0]))
            font.sizes[stated] = stated if 0.5 < stated / seen < 2 else seen
        return font.sizes[stated]

    def _outline(self, index: int) -> Box:
        left, right, bottom, top = (ctypes.c_double() for _ in range(4))
        raw.FPDFText_GetCharBox(self._page, index, left, right, bottom, top)
        return Box(left.value, -top.value, right.value, -bottom.value)

    def _meaning(self, code: int, index: int, style: _Style, base: float) -> str:
        """Nothing for a character that leaves no ink; U+FFFD for one that cannot be told."""
        if code in _LINE_END_HYPHENS and (code != 2 or raw.FPDFText_IsHyphen(self._page, index)):
            return "-"
        outline = self._outline(index).turned(style.turns or 0)
        sign = chr(code) if code <= 0x10FFFF else UNREADABLE
        category = unicodedata.category(sign)
        is_blank = min(outline.width, outline.height) < 0.01 * style.size
        if category[0] == "Z" or category == "Cf" or (is_blank and not sign.isalnum()):
            return ""
        if 0xF000 <= code <= 0xF0FF and "Symbol" in style.font.name:
            return from_symbol_font(code)
        low, high = (base - outline.bottom) / style.size, (base - outline.top) / style.size
        if not is_blank and _is_misshapen(sign, low, high):
            style.font.misnamed += 1
        elif category[0] != "C":
            return _LIGATURES.get(code, sign)
        # Whatever the file calls it, a flat bar at mid-height is a dash or a minus sign.
        length = outline.width / style.size
        if 0.12 < low < high < min(0.45, low + 0.11) and length > 0.4:
            return "–" if length < 0.53 else "−" if length < 0.8 else "—"
        return UNREADABLE


def _is_misshapen(sign: str, low: float, high: float) -> bool:
    """Whether ink between these heights above the baseline, in ems, cannot be this character.

    Publishers' symbol fonts draw − for 2, ′ for 9 and [ for w, and the file names the code.
    """
    if sign in "acemnorsuvwxz":
        return low > 0.12 or high - low > 0.8
    if sign.isascii() and sign.isalnum():
        return low > 0.12 or high - low < 0.3
    return sign in "¼þðÞ" and (low > 0.08 or (sign != "þ" and low < -0.12) or high < 0.6)

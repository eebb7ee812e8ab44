"""Write superscripts and subscripts as Unicode, and separate footnote marks from values.

A raised digit must never merge with a number: 28¹ is not 281. The module also decodes the Symbol
font.
"""

import re
import unicodedata
from collections.abc import Iterable
from itertools import groupby
from operator import itemgetter

UNREADABLE = "\ufffd"
"""The replacement for a character that is printed but cannot be identified."""

_PLAIN = "0123456789+-−=()abcdefghijklmnoprstuvwxyzABDEGHIJKLMNOPRTUVW"
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁼⁽⁾ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻᴬᴮᴰᴱᴳᴴᴵᴶᴷᴸᴹᴺᴼᴾᴿᵀᵁⱽᵂ"
_RAISE = str.maketrans(_PLAIN + "–∗⋆∘◦", _RAISED + "⁻**°°")
_LOWER = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_SYMBOL = {sign: sign for sign in " !#%&()*+,./0123456789:;<=>?[]_{|}"} | dict(
    zip(
        "abcdefghijklmnopqrstuvwxyzDFGLPQSWY-¢£¥°±²³´·¸¹»Æ×Ö",
        "αβχδεφγηιϕκλμνοπθρστυϖωξψζΔΦΓΛΠΘΣΩΨ−′≤∞°±″≥×•÷≠≈∅·√",
        strict=True,
    )
)
_SIGNS = "*†‡§¶"
_MARK = re.compile(
    rf"(?:\^\{{[^}}]{{0,200}}\}}|[{_RAISED}{_SIGNS}]|(?<=[{_RAISED}]),(?=[{_RAISED}]))+"
)
_CONTEXT = 20
_POWER = re.compile(r"[⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_TAKES_POWER = re.compile(r"(?:[×x·*(/\[]\s*10|(?<![^\W\d_])(?:[mcd]?m|in\.?|ft|s|R|r))$")


def written(pieces: Iterable[tuple[str, int]]) -> str:
    """Join pieces of text into one line, keeping superscripts distinct.

    Args:
        pieces: Pairs of text and level: 0 on the baseline, 1 for a superscript, -1 for a subscript.
    """
    line, last = [], ""
    for level, group in groupby(pieces, key=itemgetter(1)):
        text = "".join(piece for piece, _ in group)
        if level > 0:
            text = _raised(text)
        elif level < 0 and last.isdigit():
            # A subscript is written plainly, as in fc, unless it follows a digit.
            text = text.translate(_LOWER)
        line.append(text)
        last = text.rstrip()[-1:] or last
    return "".join(line)


def _raised(text: str) -> str:
    """Return the text in Unicode superscripts, or as ^{…} if Unicode lacks one of them."""
    lifted = text.translate(_RAISE)
    if all(sign in _RAISED or not (sign.isalnum() or sign in ".[") for sign in lifted):
        return lifted
    return f"^{{{text.strip()}}}"


def from_symbol_font(code: int) -> str:
    """Return the character for a Symbol font code. Word may add 0xF000 to the code."""
    return _SYMBOL.get(chr(code & 0xFF), UNREADABLE)


def split_marks(text: str) -> tuple[str, tuple[str, ...]]:
    """Separate a cell's text from its footnote marks.

    Exponents, as in mm² and ×10³, are not footnote marks and stay in the text.

    Returns:
        The text without marks, and the marks as plain characters: "28ᵃ" gives ("28", ("a",)).
    """
    marks: list[str] = []

    def take(found: re.Match[str]) -> str:
        mark, (start, end) = found[0], found.span()
        before, after = text[max(0, start - _CONTEXT) : start], text[end : end + _CONTEXT]
        kept = ""
        power = _POWER.match(mark)
        if power and (_TAKES_POWER.search(before) or mark[0] in "⁺⁻"):
            kept, mark = power[0], mark[power.end() :]
        elif before.strip()[-1:].isalnum() and after.strip()[:1].isdigit():
            return mark  # 2*150 is a product, and without its mark 2¹5 would be 25.
        plain = unicodedata.normalize("NFKC", mark)
        marks.extend(part for part in re.split(r"[\^{},()]", plain) if part)
        return kept

    return " ".join(_MARK.sub(take, text).split()), tuple(marks)

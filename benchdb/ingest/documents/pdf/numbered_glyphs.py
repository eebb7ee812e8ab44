"""Repair fonts that name each glyph by its character code, such as C83 or G53 for S.

PDFium does not understand these names, and has no way to read them. So the fonts are given a
Unicode map with pypdf, in memory, and PDFium reads that copy.
"""

import io
import logging
import re
from typing import Any

_NUMBERED = re.compile(r"/[A-Za-z]{1,2}?([0-9A-Fa-f]{2}|\d{1,3})")
FEWEST_GLYPHS = 10
"""A font with fewer numbered glyphs holds symbols, whose numbers are not character codes."""


def with_unicode_maps(content: bytes) -> bytes:
    """Return the PDF with a Unicode map for each such font, or unchanged if it has none."""
    # pypdf is slow to import, and few documents need it.
    import pypdf
    from pypdf.generic import DictionaryObject, NameObject, StreamObject

    logging.getLogger("pypdf").setLevel(logging.CRITICAL)
    try:
        writer, repaired = pypdf.PdfWriter(clone_from=io.BytesIO(content)), False
        for font in list(writer._objects):
            is_font = isinstance(font, DictionaryObject) and "/ToUnicode" not in font
            if is_font and (characters := _characters(font)):
                (stream := StreamObject()).set_data(_unicode_map(characters))
                font[NameObject("/ToUnicode")] = writer._add_object(stream)  # type: ignore[index]
                repaired = True
        if not repaired:
            return content
        writer.write(copy := io.BytesIO())
    except Exception:  # PDFium opens files that pypdf cannot. Their glyphs are then read by shape.
        return content
    return copy.getvalue()


def _characters(font: Any) -> dict[int, str]:
    """Return the character of each code that has a numbered glyph."""
    encoding = font["/Encoding"] if "/Encoding" in font else None  # noqa: SIM401 (resolves it)
    if not isinstance(encoding, dict) or "/Differences" not in encoding:
        return {}
    numbers, code = {}, 0
    for item in encoding["/Differences"]:
        if isinstance(item, int):
            code = item
            continue
        if found := _NUMBERED.fullmatch(item):
            numbers[code] = found[1]
        code += 1
    base = 10 if all(number.isdigit() for number in numbers.values()) else 16
    codes = {code: int(number, base) for code, number in numbers.items()}
    if len(codes) < FEWEST_GLYPHS or all(code == number for code, number in codes.items()):
        return {}
    return {code: _character(number) for code, number in codes.items()}


def _character(number: int) -> str:
    """Return the Windows character with this code, or a private one if it has none."""
    known = bytes([number]).decode("cp1252", "ignore") if 0x20 <= number <= 0xFF else ""
    return known or chr(0xE000 + number)


def _unicode_map(characters: dict[int, str]) -> bytes:
    pairs = "".join(
        f"1 beginbfchar <{code:02X}> <{ord(character):04X}> endbfchar\n"
        for code, character in characters.items()
    )
    return f"begincmap\n1 begincodespacerange <00> <FF> endcodespacerange\n{pairs}endcmap".encode()

"""Compare the drawn shape of a character with PDFium's standard fonts (template matching).

A shape is a small blurred picture of the character, scaled to a square, together with its true
width and its position above the baseline.
"""

import ctypes
from collections.abc import Iterator
from contextlib import closing
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import pypdfium2 as pdfium
from PIL import Image, ImageFilter
from pypdfium2 import raw

from benchdb.ingest.documents.pdf.geometry import Box
from benchdb.ingest.documents.superscripts import from_symbol_font

PIXELS_PER_EM = 40
_LARGEST_PICTURE = 400
_SIDE = 16
"""The side of a shape's picture, in pixels."""
_SIZE_WEIGHT = 0.5
_LATIN = bytes(range(33, 127)).decode() + "†‡…•–—§©®°±µ·¯¼½¾×ðÞþˆ˜"
_SYMBOLS = "abcdefghjklmnpqrstwxyzDFGLPQSWY-¢£¥²³¹»Æ"
"""Codes in the Symbol font. Greek letters that look like Latin ones are left out."""
_LIGATURES = {"fi": 0xAE, "fl": 0xAF}
_FONTS = ("Times-Roman", "Times-Italic", "Times-Bold", "Helvetica", "Helvetica-Oblique")
_SLANT = 0.25
_TEX_SIZES = {"′": ("′", (0.24, 0.04, 0.56)), "°": ("◦", (0.39, 0.06, 0.44))}
"""TeX draws these signs large and low, and then sets them as superscripts."""


class Shape(NamedTuple):
    """A drawn character.

    Attributes:
        picture: The pixels, with mean 0 and norm 1.
        size: The width, and the heights of its bottom and top above the baseline, in ems.
    """

    picture: np.ndarray
    size: tuple[float, float, float]


def render(page: Any, box: Box, size: float, turns: int) -> Image.Image:
    """Return an upright grey picture of a box on a page, for text of this size in points."""
    scale, turns = PIXELS_PER_EM / max(size, 1), (turns - page.get_rotation() // 90) % 4
    width, height = (round(scale * side) for side in page.get_size()[:: -1 if turns % 2 else 1])
    xs, ys, x, y = [], [], ctypes.c_int(), ctypes.c_int()
    for corner in ((box.left, -box.top), (box.right, -box.bottom)):
        raw.FPDF_PageToDevice(page.raw, 0, 0, width, height, turns, *corner, x, y)
        xs.append(x.value)
        ys.append(y.value)
    sides = (min(max(abs(a - b), 1), _LARGEST_PICTURE) for a, b in (xs, ys))
    with closing(pdfium.PdfBitmap.new_native(*sides, raw.FPDFBitmap_Gray)) as bitmap:
        bitmap.fill_rect((255, 255, 255, 255), 0, 0, bitmap.width, bitmap.height)
        raw.FPDF_RenderPageBitmap(bitmap, page.raw, -min(xs), -min(ys), width, height, turns, 0)
        picture: Image.Image = bitmap.to_pil().copy()
    return picture


def shape_of(picture: Image.Image, size: tuple[float, float, float]) -> Shape:
    """Return the shape in a grey picture that is cropped to the character."""
    square = Image.new("L", (_SIDE, _SIDE), 255)
    square.paste(picture.resize((_SIDE - 4, _SIDE - 4), Image.Resampling.BILINEAR), (2, 2))
    pixels = np.asarray(square.filter(ImageFilter.GaussianBlur(0.8)), dtype=float).ravel()
    pixels -= pixels.mean()
    return Shape(pixels / (np.linalg.norm(pixels) or 1), size)


def distances(shape: Shape) -> dict[str, float]:
    """Return how much the shape differs from each standard character. 0 means identical."""
    characters, pictures, sizes = _templates()
    apart = 1 - pictures @ shape.picture + _SIZE_WEIGHT * np.abs(sizes - shape.size).sum(axis=1)
    return {characters[n]: float(apart[n]) for n in np.argsort(-apart)}


@cache
def _templates() -> tuple[list[str], np.ndarray, np.ndarray]:
    characters, shapes = zip(*_standard_shapes(), strict=True)
    pictures, sizes = map(np.array, zip(*shapes, strict=True))
    return list(characters), pictures, sizes


def _standard_shapes() -> Iterator[tuple[str, Shape]]:
    latin = {c: c.encode("cp1252")[0] for c in _LATIN}
    symbols = {from_symbol_font(ord(c)): ord(c) for c in _SYMBOLS}
    lines = [(f"{font}/Encoding/WinAnsiEncoding", latin, 0.0) for font in _FONTS]
    lines += [(f"{font}/Encoding/StandardEncoding", _LIGATURES, 0.0) for font in _FONTS]
    lines += [("Symbol", symbols, slant) for slant in (0.0, _SLANT)]
    em = PIXELS_PER_EM
    step = 3 * em // 2
    for font, codes, slant in lines:
        shown = "".join(
            f"1 0 {slant} 1 {n * step + em // 4} {em // 2} Tm <{code:02x}> Tj "
            for n, code in enumerate(codes.values())
        )
        content = f"BT /F {em} Tf {shown}ET"
        page = (
            "%PDF-1.4\n1 0 obj<</Type/Catalog/Pages 2 0 R>>endobj\n"
            "2 0 obj<</Type/Pages/Count 1/Kids[3 0 R]>>endobj\n"
            f"3 0 obj<</Type/Page/Parent 2 0 R/MediaBox[0 0 {len(codes) * step} {step}]"
            f"/Resources<</Font<</F<</Type/Font/Subtype/Type1/BaseFont/{font}>>>>>>"
            f"/Contents 4 0 R>>endobj\n4 0 obj<</Length {len(content)}>>stream\n{content}\n"
            "endstream endobj\ntrailer<</Root 1 0 R>>"
        )
        with closing(pdfium.PdfDocument(page.encode())) as document:
            line = document[0].render(grayscale=True).to_pil()
        for n, character in enumerate(codes):
            cell = line.crop((n * step, 0, (n + 1) * step, step))
            if ink := cell.point(lambda grey: 255 * (grey < 200)).getbbox():
                size = (ink[2] - ink[0]) / em, 1 - ink[3] / em, 1 - ink[1] / em
                yield character, (shape := shape_of(cell.crop(ink), size))
                if character in _TEX_SIZES:
                    yield _TEX_SIZES[character][0], Shape(shape.picture, _TEX_SIZES[character][1])

"""Open a PDF, read each page as phrases and rules, and render a page as an image."""

import io
import re
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import Any

import pypdfium2 as pdfium

from benchdb.ingest.documents import limits
from benchdb.ingest.documents.limits import DocumentError
from benchdb.ingest.documents.pdf.drawings import horizontal_rules, read_graphics, vertical_rules
from benchdb.ingest.documents.pdf.fonts import GlyphReader
from benchdb.ingest.documents.pdf.geometry import Box, Page, Text
from benchdb.ingest.documents.pdf.glyphs import OCR_DOUBT, read_fragments
from benchdb.ingest.documents.pdf.path_limit import check_paths
from benchdb.ingest.documents.pdf.words import is_typed_rule, phrases_of
from benchdb.ingest.documents.table import Region, Symbol

_PDFIUM_LOCK = threading.RLock()
"""PDFium is not thread-safe, and the dashboard uses one thread for each visitor."""
_NUMBER = re.compile(r"\d\S*")
_FEWEST_PHRASES = 4
_SCAN_CHARACTERS = 200
_SCAN_PICTURE_SHARE = 0.6
"""A page is a scan if it has fewer visible characters, and pictures cover more of its area."""
_IMAGE_PIXELS = 1700
_MARGINS = (-20, -45, 20, 45)
"""Points added to a cropped table (left, top, right, bottom) to include its caption and notes."""


@contextmanager
def open_pdf(content: bytes) -> Iterator[Any]:
    """Open a PDF while holding the PDFium lock. Raise `DocumentError` if it cannot be used."""
    check_paths(content)
    try:
        with _PDFIUM_LOCK, closing(pdfium.PdfDocument(content)) as document:
            if len(document) > limits.MAX_PAGES:
                raise DocumentError(
                    f"It has {len(document):,} pages, and the limit is {limits.MAX_PAGES:,}: "
                    "save the pages with tables as a PDF of their own."
                )
            yield document
    except pdfium.PdfiumError as error:
        locked = "password" in str(error).lower()
        raise DocumentError(
            "It needs a password: save a copy without one."
            if locked
            else "It is damaged or no PDF."
        ) from None


def check_numbers(document: Any) -> None:
    """Refuse a PDF with more numbers than `limits.MAX_CELLS`, without finding its tables first."""
    if len(document) * limits.MAX_PAGE_PHRASES <= limits.MAX_CELLS:
        return
    numbers = 0
    for index in range(len(document)):
        with closing(document[index]) as page, closing(page.get_textpage()) as text:
            numbers += len(_NUMBER.findall(text.get_text_range()))
        limits.check_count(numbers, limits.MAX_CELLS, "numbers")


def read_page(
    document: Any, number: int, glyphs: GlyphReader, *, stop_at_unnamed: bool
) -> tuple[list[Page], bool, list[tuple[Symbol, Region]]]:
    """Read the page with this number, counted from 1.

    Returns:
        A `Page` for each writing direction with at least `_FEWEST_PHRASES` phrases, the most used
        direction first; whether the page is a scan; and each use of a symbol, with its place.

    Raises:
        PageTooFull: The page has too many characters or phrases.
    """
    with closing(document[number - 1]) as page, closing(page.get_textpage()) as text:
        graphics = read_graphics(page.raw)
        glyphs.turn_to(page, number)
        fragments, symbols = read_fragments(
            text.raw, graphics, glyphs, stop_at_unnamed=stop_at_unnamed
        )
        page_box = _page_box(page)
    views = []
    for turns, found in sorted(fragments.items(), key=lambda item: -len(item[1])):
        box = page_box.rotated(turns)
        v_rules = vertical_rules(graphics, turns)
        h_rules = horizontal_rules(
            graphics, turns, [fragment for fragment in found if is_typed_rule(fragment)]
        )
        phrases = phrases_of(
            [r for r in found if box.has_centre_of(r) and not is_typed_rule(r)], v_rules
        )
        if len(phrases) > limits.MAX_PAGE_PHRASES:
            raise limits.PageTooFull
        drawings = [drawing.rotated(turns) for drawing in (*graphics.drawings, *graphics.pictures)]
        drawn = h_rules, v_rules, drawings
        views.append(Page(number, turns, box, phrases, *drawn, is_partial=graphics.is_partial))
    for view in views:
        view.sideways = [
            _rotate_phrase(phrase, view.turns - other.turns)
            for other in views
            if other is not view
            for phrase in other.phrases
        ]
    printed = sum(
        len(fragment.text)
        for found in fragments.values()
        for fragment in found
        if fragment.doubt != OCR_DOUBT
    )
    pictured = sum(picture.width * picture.height for picture in graphics.pictures)
    is_scan = (
        printed < _SCAN_CHARACTERS
        and pictured > _SCAN_PICTURE_SHARE * page_box.width * page_box.height
    )
    views = [view for view in views if len(view.phrases) >= _FEWEST_PHRASES]
    # A symbol is placed in every view, because a table may have a heading written sideways.
    places = [(symbol, _region(box, view)) for view in views for symbol, box in symbols]
    return views, is_scan, places


def image(content: bytes, region: Region, whole: bool) -> bytes:
    """Return a PNG of a region's page. See `benchdb.ingest.documents.reading.page_image`."""
    from PIL import ImageDraw

    with open_pdf(content) as document, closing(document[region.page - 1]) as page:
        scale = _IMAGE_PIXELS / max(page.get_size())
        rotation = (90 * region.turns - page.get_rotation()) % 360
        picture = page.render(scale=scale, rotation=rotation).to_pil().convert("RGB")
    outline = (region.left - 5, region.top - 4, region.right + 5, region.bottom + 4)
    ImageDraw.Draw(picture).rectangle([scale * edge for edge in outline], None, "#e8590c", 3)
    if not whole:
        left, top, right, bottom = (scale * (e + m) for e, m in zip(outline, _MARGINS, strict=True))
        picture = picture.crop(
            (max(0, left), max(0, top), min(picture.width, right), min(picture.height, bottom))
        )
    picture.save(png := io.BytesIO(), "PNG")
    return png.getvalue()


def _region(box: Box, view: Page) -> Region:
    box, left, top = box.rotated(view.turns), view.box.left, view.box.top
    edges = box.left - left, box.top - top, box.right - left, box.bottom - top
    return Region(view.number, *edges, view.turns)


def _page_box(page: Any) -> Box:
    left, bottom, right, top = page.get_bbox()
    return Box(left, -top, right, -bottom)


def _rotate_phrase(phrase: Text, turns: int) -> Text:
    """Rotate a phrase into another view of the page, giving it a baseline near its centre."""
    box = phrase.rotated(turns)
    baseline = box.y + 0.3 * phrase.size
    return Text(
        box.left, box.top, box.right, box.bottom, phrase.text, baseline, phrase.size, phrase.doubt
    )

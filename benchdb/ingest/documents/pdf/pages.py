"""Opening a PDF, and each of its pages as phrases and rules."""

import io
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import Any

import pypdfium2 as pdfium

from benchdb.ingest.documents import limits
from benchdb.ingest.documents.limits import DocumentError
from benchdb.ingest.documents.pdf.drawings import horizontal_rules, read_ink, vertical_rules
from benchdb.ingest.documents.pdf.geometry import Box, Page, Text
from benchdb.ingest.documents.pdf.glyphs import RECOGNISED, read_runs
from benchdb.ingest.documents.pdf.words import is_typed_rule, phrases_of
from benchdb.ingest.documents.table import Region

_ONE_THREAD = threading.RLock()
"""PDFium may not be entered by two threads, and the dashboard has one for each visitor."""
_FEWEST_PHRASES = 4
_IMAGE_PIXELS = 1700
_MARGINS = (-20, -45, 20, 45)
"""Around a table, to take in its caption and its footnotes."""


@contextmanager
def opened(content: bytes) -> Iterator[Any]:
    try:
        with _ONE_THREAD, closing(pdfium.PdfDocument(content)) as document:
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


def read_page(document: Any, number: int) -> tuple[list[Page], bool]:
    """A view for each direction that its text runs in, and whether the page is a scan."""
    with closing(document[number - 1]) as page, closing(page.get_textpage()) as text:
        ink = read_ink(page.raw)
        runs = read_runs(text.raw, ink)
        paper = _paper(page)
    views = []
    for turns, found in sorted(runs.items(), key=lambda item: -len(item[1])):
        box = paper.turned(turns)
        down = vertical_rules(ink, turns)
        across = horizontal_rules(ink, turns, [run for run in found if is_typed_rule(run)])
        phrases = phrases_of([r for r in found if box.holds(r) and not is_typed_rule(r)], down)
        if len(phrases) > limits.MAX_PAGE_PHRASES:
            raise limits.PageTooFull
        drawings = [drawing.turned(turns) for drawing in (*ink.drawings, *ink.pictures)]
        views.append(Page(number, turns, box, phrases, across, down, drawings))
    for view in views:
        view.sideways = [
            _seen_sideways(phrase, view.turns - other.turns)
            for other in views
            if other is not view
            for phrase in other.phrases
        ]
    printed = sum(
        len(run.text) for found in runs.values() for run in found if run.doubt != RECOGNISED
    )
    pictured = sum(picture.width * picture.height for picture in ink.pictures)
    is_scan = printed < 200 and pictured > 0.6 * paper.width * paper.height
    return [view for view in views if len(view.phrases) >= _FEWEST_PHRASES], is_scan


def image(content: bytes, region: Region, whole: bool) -> bytes:
    from PIL import ImageDraw

    with opened(content) as document, closing(document[region.page - 1]) as page:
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


def _paper(page: Any) -> Box:
    left, bottom, right, top = page.get_bbox()
    return Box(left, -top, right, -bottom)


def _seen_sideways(phrase: Text, turns: int) -> Text:
    box = phrase.turned(turns)
    base = box.y + 0.3 * phrase.size
    return Text(
        box.left, box.top, box.right, box.bottom, phrase.text, base, phrase.size, phrase.doubt
    )

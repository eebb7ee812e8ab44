"""Read the graphics of a PDF page, and find its horizontal and vertical rules.

A rule is a thin straight line. The edge of a shaded area also counts as a rule.
"""

import ctypes
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from operator import attrgetter
from typing import Any

from pypdfium2 import PdfMatrix, raw

from benchdb.ingest.documents.pdf.geometry import Box, bounding_box

_MAX_RULE_THICKNESS_PT = 3.2
_MIN_RULE_LENGTH_PT = 3.0
"""The bar of a fraction of single digits is this short."""
_MIN_VERTICAL_RULE_PT = 5.0
_SAME_LINE_PT = 1.3
_MAX_RULE_GAP_PT = 2.5
_MAX_SHADED = 3000
_MAX_OBJECTS = 30_000
_MAX_PAGE_SEGMENTS = 150_000
_MAX_SEGMENTS = 5_000
_MAX_FORM_DEPTH = 8
_MAX_CLIP_PATHS = 4
_WHITE = (255, 255, 255)

Colour = tuple[int, ...]
_Point = tuple[float, float]


@dataclass
class Graphics:
    """Everything that a page draws apart from text, in unrotated page coordinates."""

    rules: list[Box] = field(default_factory=list)
    white_rules: list[Box] = field(default_factory=list)
    shading: list[tuple[Box, Colour]] = field(default_factory=list)
    drawings: list[Box] = field(default_factory=list)
    pictures: list[Box] = field(default_factory=list)
    clip_boxes: dict[int, Box] = field(default_factory=dict)
    """The clipping rectangle of each clipped text object, keyed by the object's address."""
    is_partial: bool = False
    """Whether the page has too many objects or path segments, so that the last were not read."""

    def is_pictured(self, box: Box) -> bool:
        """Return whether the centre of the box is on a picture."""
        return any(picture.has_centre_of(box) for picture in self.pictures)

    def is_dark(self, box: Box) -> bool:
        """Return whether white text would be visible here: on shading, a picture or a drawing."""
        shaded = any(area.has_centre_of(box) for area, _ in self.shading)
        return shaded or any(area.has_centre_of(box) for area in (*self.pictures, *self.drawings))


def read_graphics(page: Any) -> Graphics:
    """Classify the objects of a raw PDFium page, without what clipping hides.

    A cropped figure often holds the rest of its own page, whose rules would cross the tables.
    """
    graphics = Graphics()
    objects = _objects(page, raw.FPDFPage_CountObjects, raw.FPDFPage_GetObject, PdfMatrix(), None)
    segments = 0
    for number, (item, kind, matrix, clip_box) in enumerate(objects):
        if number >= _MAX_OBJECTS or segments > _MAX_PAGE_SEGMENTS:
            graphics.is_partial = True
            break
        if kind == raw.FPDF_PAGEOBJ_TEXT:
            if clip_box:
                graphics.clip_boxes[ctypes.addressof(item.contents)] = clip_box
        elif clip_box and not clip_box.touches(_bounds(item, matrix)):
            continue
        elif kind == raw.FPDF_PAGEOBJ_PATH:
            count = raw.FPDFPath_CountSegments(item)
            segments += count if count <= _MAX_SEGMENTS else 0
            _add_path(graphics, item, matrix)
        else:
            box = _bounds(item, matrix)
            # Some programs draw a rule as a picture one pixel high.
            (graphics.rules if _is_thin(box) else graphics.pictures).append(box)
    return graphics


def is_white(getter: Callable[..., int], item: Any) -> bool:
    """Return whether the colour that a PDFium getter reads from an object is white."""
    return _colour(getter, item) == _WHITE


def _colour(getter: Callable[..., int], item: Any) -> Colour:
    """Return an object's RGB colour. Transparent and nearly white colours count as white."""
    *parts, alpha = values = [ctypes.c_uint() for _ in range(4)]
    if not getter(item, *values):
        return (0, 0, 0)
    colour = tuple(part.value for part in parts)
    return _WHITE if min(colour) > 250 or not alpha.value else colour


def _objects(
    holder: Any,
    count: Callable[..., int],
    get: Callable[..., Any],
    matrix: PdfMatrix,
    outer_clip: Box | None,
    depth: int = 0,
) -> Iterator[tuple[Any, int, PdfMatrix, Box | None]]:
    """Yield each object with its type, transform and clipping rectangle, descending into forms."""
    for index in range(count(holder)):
        item = get(holder, index)
        kind = raw.FPDFPageObj_GetType(item)
        clip = _clip_box(item, matrix, outer_clip)
        if kind != raw.FPDF_PAGEOBJ_FORM:
            yield item, kind, matrix, clip
        elif depth < _MAX_FORM_DEPTH:
            inner = _matrix(item).multiply(matrix)
            yield from _objects(
                item,
                raw.FPDFFormObj_CountObjects,
                raw.FPDFFormObj_GetObject,
                inner,
                clip,
                depth + 1,
            )


def _matrix(item: Any) -> PdfMatrix:
    matrix = raw.FS_MATRIX()
    raw.FPDFPageObj_GetMatrix(item, matrix)
    return PdfMatrix.from_raw(matrix)


def _bounds(item: Any, matrix: PdfMatrix) -> Box:
    values = [ctypes.c_float() for _ in range(4)]
    raw.FPDFPageObj_GetBounds(item, *values)
    left, bottom, right, top = matrix.on_rect(*(value.value for value in values))
    return Box(left, -top, right, -bottom)


def _clip_box(item: Any, matrix: PdfMatrix, outer: Box | None) -> Box | None:
    """Return the overlap of ``outer`` and an object's clipping rectangles, or None if unclipped."""
    clip, box = raw.FPDFPageObj_GetClipPath(item), outer
    for path in range(raw.FPDFClipPath_CountPaths(clip))[-_MAX_CLIP_PATHS:]:
        if 4 <= raw.FPDFClipPath_CountPathSegments(clip, path) <= 5:
            segments = (raw.FPDFClipPath_GetPathSegment(clip, path, n) for n in range(4))
            xs, ys = zip(*(_point(segment, matrix) for segment in segments), strict=True)
            own = Box(min(xs), min(ys), max(xs), max(ys))
            box = own.within(box) if box else own
    return box


def _point(segment: Any, matrix: PdfMatrix) -> _Point:
    x, y = ctypes.c_float(), ctypes.c_float()
    raw.FPDFPathSegment_GetPoint(segment, x, y)
    page_x, page_y = matrix.on_point(x.value, y.value)
    return page_x, -page_y


def _is_thin(box: Box) -> bool:
    return min(box.width, box.height) <= _MAX_RULE_THICKNESS_PT


def _add_path(graphics: Graphics, path: Any, matrix: PdfMatrix) -> None:
    """Classify a path as rules, shading or a drawing.

    A path with curves is a drawing, and so is a shape that is not thin and has a side that slants
    by over 1 point. Otherwise stroked sides and thin fills are rules, and other coloured fills are
    shading.
    """
    filled, stroked = ctypes.c_int(), ctypes.c_int()
    raw.FPDFPath_GetDrawMode(path, filled, stroked)
    fill = _colour(raw.FPDFPageObj_GetFillColor, path) if filled.value else None
    outlines = _outlines(path, _matrix(path).multiply(matrix))
    if outlines is None:
        graphics.drawings.append(_bounds(path, matrix))
        return
    white_stroke = stroked.value and is_white(raw.FPDFPageObj_GetStrokeColor, path)
    for points in outlines:
        sides = [Box(*map(min, a, b), *map(max, a, b)) for a, b in pairwise(points)]
        box = bounding_box(sides)
        if not _is_thin(box) and any(min(side.width, side.height) > 1 for side in sides):
            graphics.drawings.append(box)
            continue
        if stroked.value:
            (graphics.white_rules if white_stroke else graphics.rules).extend(sides)
        if fill and _is_thin(box):
            (graphics.white_rules if fill == _WHITE else graphics.rules).append(box)
        if fill and fill != _WHITE and not _is_thin(box):
            graphics.shading.append((box, fill))


def _outlines(path: Any, matrix: PdfMatrix) -> list[list[_Point]] | None:
    """Return the corners of each subpath, or None if the path has curves or too many segments."""
    outlines: list[list[_Point]] = [[]]
    count = raw.FPDFPath_CountSegments(path)
    for index in range(count):
        segment = raw.FPDFPath_GetPathSegment(path, index)
        kind = raw.FPDFPathSegment_GetType(segment)
        if kind == raw.FPDF_SEGMENT_BEZIERTO or count > _MAX_SEGMENTS:
            return None
        if kind == raw.FPDF_SEGMENT_MOVETO:
            outlines.append([])
        outlines[-1].append(_point(segment, matrix))
    return [points for points in outlines if len(points) > 1]


def horizontal_rules(graphics: Graphics, turns: int, typed: Iterable[Box] = ()) -> list[Box]:
    """Return the horizontal rules of the rotated page, from top to bottom.

    White rules count only where they touch shading.

    Args:
        graphics: The page's graphics.
        turns: The number of clockwise quarter turns to apply.
        typed: Rules typed as rows of dashes, already rotated.
    """
    shaded = graphics.shading[:_MAX_SHADED]
    whites = graphics.white_rules[:_MAX_SHADED]
    seen = [rule for rule in whites if any(area.touches(rule, 1) for area, _ in shaded)]
    pieces = [rule.rotated(turns) for rule in (*graphics.rules, *seen)]
    pieces = [piece for piece in pieces if piece.width >= piece.height]
    shading = [(area.rotated(turns), colour) for area, colour in shaded]
    rules = _merged([*pieces, *typed, *_edges(shading)])
    return [rule for rule in rules if rule.width >= _MIN_RULE_LENGTH_PT]


def vertical_rules(graphics: Graphics, turns: int) -> list[Box]:
    """Return the vertical rules of the page after this many clockwise quarter turns."""
    rules = horizontal_rules(graphics, turns + 1)
    return [rule.rotated(-1) for rule in rules if rule.width >= _MIN_VERTICAL_RULE_PT]


def _edges(shading: list[tuple[Box, Colour]]) -> Iterator[Box]:
    """Yield each top or bottom edge of shading that lacks the same colour 1.5 points beyond it.

    Word shades one cell in several pieces, and their joints are not visible edges.
    """
    # Index the areas by horizontal strips 20 points high.
    strips: dict[tuple[Colour, int], list[Box]] = defaultdict(list)
    for area, colour in shading:
        for strip in range(int(area.top // 20) - 1, min(int(area.bottom // 20), 1000) + 2):
            strips[colour, strip].append(area)
    for area, colour in shading:
        for y, beyond in ((area.top, area.top - 1.5), (area.bottom, area.bottom + 1.5)):
            outside = Box(area.x, beyond, area.x, beyond)
            if not any(other.has_centre_of(outside) for other in strips[colour, int(beyond // 20)]):
                yield Box(area.left, y, area.right, y)


def _merged(pieces: list[Box]) -> Iterator[Box]:
    """Merge pieces that are on one line and nearly touch into single rules."""
    levels: list[list[Box]] = []
    for piece in sorted(pieces, key=attrgetter("y")):
        if levels and piece.y - levels[-1][0].y <= _SAME_LINE_PT:
            levels[-1].append(piece)
        else:
            levels.append([piece])
    for level in levels:
        rules: list[Box] = []
        for piece in sorted(level, key=attrgetter("left")):
            if rules and piece.left - rules[-1].right <= _MAX_RULE_GAP_PT:
                rules[-1] = bounding_box((rules[-1], piece))
            else:
                rules.append(piece)
        yield from rules

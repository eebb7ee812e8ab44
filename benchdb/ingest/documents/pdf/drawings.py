"""What a page draws besides text: rules, shading, figures and pictures."""

import ctypes
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import islice, pairwise
from operator import attrgetter
from typing import Any

from pypdfium2 import PdfMatrix, raw

from benchdb.ingest.documents.pdf.geometry import Box, around

_THICKEST_RULE = 3.2
_MAX_OBJECTS = 30_000
_MAX_SEGMENTS = 5_000
_MAX_FORM_DEPTH = 8
_WHITE = (255, 255, 255)

Colour = tuple[int, ...]
_Point = tuple[float, float]


@dataclass
class Ink:
    rules: list[Box] = field(default_factory=list)
    white_rules: list[Box] = field(default_factory=list)
    shading: list[tuple[Box, Colour]] = field(default_factory=list)
    drawings: list[Box] = field(default_factory=list)
    pictures: list[Box] = field(default_factory=list)
    windows: dict[int, Box] = field(default_factory=dict)
    """Outside which a text object does not show, by its address."""

    def is_pictured(self, box: Box) -> bool:
        return any(picture.holds(box) for picture in self.pictures)

    def is_dark(self, box: Box) -> bool:
        """Whether white text would show there."""
        shaded = any(area.holds(box) for area, _ in self.shading)
        return shaded or any(area.holds(box) for area in (*self.pictures, *self.drawings))


def read_ink(page: Any) -> Ink:
    ink = Ink()
    objects = _objects(page, raw.FPDFPage_CountObjects, raw.FPDFPage_GetObject, PdfMatrix(), 0)
    for item, kind, matrix in islice(objects, _MAX_OBJECTS):
        if kind == raw.FPDF_PAGEOBJ_PATH:
            _add_path(ink, item, matrix)
        elif kind != raw.FPDF_PAGEOBJ_TEXT:
            box = _bounds(item, matrix)
            # Some writers draw a rule as a picture one dot high.
            (ink.rules if _is_thin(box) else ink.pictures).append(box)
        elif window := _window(item, matrix):
            ink.windows[ctypes.addressof(item.contents)] = window
    return ink


def is_white(getter: Callable[..., int], item: Any) -> bool:
    return _colour(getter, item) == _WHITE


def _colour(getter: Callable[..., int], item: Any) -> Colour:
    """What leaves no trace on paper is white."""
    *parts, alpha = values = [ctypes.c_uint() for _ in range(4)]
    if not getter(item, *values):
        return (0, 0, 0)
    colour = tuple(part.value for part in parts)
    return _WHITE if min(colour) > 250 or not alpha.value else colour


def _objects(
    holder: Any, count: Callable[..., int], get: Callable[..., Any], matrix: PdfMatrix, depth: int
) -> Iterator[tuple[Any, int, PdfMatrix]]:
    for index in range(count(holder)):
        item = get(holder, index)
        kind = raw.FPDFPageObj_GetType(item)
        if kind == raw.FPDF_PAGEOBJ_FORM and depth < _MAX_FORM_DEPTH:
            inner = _matrix(item).multiply(matrix)
            yield from _objects(
                item, raw.FPDFFormObj_CountObjects, raw.FPDFFormObj_GetObject, inner, depth + 1
            )
        elif kind != raw.FPDF_PAGEOBJ_FORM:
            yield item, kind, matrix


def _matrix(item: Any) -> PdfMatrix:
    matrix = raw.FS_MATRIX()
    raw.FPDFPageObj_GetMatrix(item, matrix)
    return PdfMatrix.from_raw(matrix)


def _bounds(item: Any, matrix: PdfMatrix) -> Box:
    values = [ctypes.c_float() for _ in range(4)]
    raw.FPDFPageObj_GetBounds(item, *values)
    left, bottom, right, top = matrix.on_rect(*(value.value for value in values))
    return Box(left, -top, right, -bottom)


def _window(item: Any, matrix: PdfMatrix) -> Box | None:
    """The rectangle that an object is clipped to, if there is one."""
    clip = raw.FPDFPageObj_GetClipPath(item)
    last = raw.FPDFClipPath_CountPaths(clip) - 1
    if last < 0 or not 4 <= raw.FPDFClipPath_CountPathSegments(clip, last) <= 5:
        return None
    corners = [_point(raw.FPDFClipPath_GetPathSegment(clip, last, n), matrix) for n in range(4)]
    return around(Box(*corner, *corner) for corner in corners)


def _point(segment: Any, matrix: PdfMatrix) -> _Point:
    x, y = ctypes.c_float(), ctypes.c_float()
    raw.FPDFPathSegment_GetPoint(segment, x, y)
    across, up = matrix.on_point(x.value, y.value)
    return across, -up


def _is_thin(box: Box) -> bool:
    return min(box.width, box.height) <= _THICKEST_RULE


def _add_path(ink: Ink, path: Any, matrix: PdfMatrix) -> None:
    filled, stroked = ctypes.c_int(), ctypes.c_int()
    raw.FPDFPath_GetDrawMode(path, filled, stroked)
    fill = _colour(raw.FPDFPageObj_GetFillColor, path) if filled.value else None
    outlines = _outlines(path, _matrix(path).multiply(matrix))
    if outlines is None:
        ink.drawings.append(_bounds(path, matrix))
        return
    white_stroke = stroked.value and is_white(raw.FPDFPageObj_GetStrokeColor, path)
    for points in outlines:
        sides = [Box(*map(min, a, b), *map(max, a, b)) for a, b in pairwise(points)]
        box = around(sides)
        if not _is_thin(box) and any(min(side.width, side.height) > 1 for side in sides):
            ink.drawings.append(box)
            continue
        if stroked.value:
            (ink.white_rules if white_stroke else ink.rules).extend(sides)
        if fill and _is_thin(box):
            (ink.white_rules if fill == _WHITE else ink.rules).append(box)
        if fill and fill != _WHITE and not _is_thin(box):
            ink.shading.append((box, fill))


def _outlines(path: Any, matrix: PdfMatrix) -> list[list[_Point]] | None:
    """The corners of each part of a path; None if it has curves."""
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


_SAME_LINE = 1.3
_BRIDGED_GAP = 2.5
_SHORTEST = 5.0
_MAX_SHADED = 3000


def horizontal_rules(ink: Ink, turns: int, typed: Iterable[Box] = ()) -> list[Box]:
    """From the top down, with the page turned. ``typed`` are rows of dashes."""
    shaded = ink.shading[:_MAX_SHADED]
    whites = ink.white_rules[:_MAX_SHADED]
    seen = [rule for rule in whites if any(area.meets(rule, 1) for area, _ in shaded)]
    pieces = [rule.turned(turns) for rule in (*ink.rules, *seen)]
    pieces = [piece for piece in pieces if piece.width >= piece.height]
    shading = [(area.turned(turns), colour) for area, colour in shaded]
    rules = _merged([*pieces, *typed, *_edges(shading)])
    return [rule for rule in rules if rule.width >= _SHORTEST]


def vertical_rules(ink: Ink, turns: int) -> list[Box]:
    return [rule.turned(-1) for rule in horizontal_rules(ink, turns + 1)]


def _edges(shading: list[tuple[Box, Colour]]) -> Iterator[Box]:
    """Where a colour ends. Word shades a cell in several pieces, whose joints do not show."""
    strips: dict[tuple[Colour, int], list[Box]] = defaultdict(list)
    for area, colour in shading:
        for strip in range(int(area.top // 20) - 1, min(int(area.bottom // 20), 1000) + 2):
            strips[colour, strip].append(area)
    for area, colour in shading:
        for y, beyond in ((area.top, area.top - 1.5), (area.bottom, area.bottom + 1.5)):
            outside = Box(area.x, beyond, area.x, beyond)
            if not any(other.holds(outside) for other in strips[colour, int(beyond // 20)]):
                yield Box(area.left, y, area.right, y)


def _merged(pieces: list[Box]) -> Iterator[Box]:
    levels: list[list[Box]] = []
    for piece in sorted(pieces, key=attrgetter("y")):
        if levels and piece.y - levels[-1][0].y <= _SAME_LINE:
            levels[-1].append(piece)
        else:
            levels.append([piece])
    for level in levels:
        rules: list[Box] = []
        for piece in sorted(level, key=attrgetter("left")):
            if rules and piece.left - rules[-1].right <= _BRIDGED_GAP:
                rules[-1] = around((rules[-1], piece))
            else:
                rules.append(piece)
        yield from rules

"""Spacing of flexural cracks in a plated beam. N, mm and MPa."""

import numpy as np
from numpy.typing import ArrayLike

from benchdb.adapter import Batch, Floats, step

from ..section.contradictions import ROUNDING
from ..section.cracking import section_modulus
from ..section.rows import Values
from ..section.section import Section
from .loading import MomentDiagram

CRACKING_FACTOR = 2 * 1.85 / 2.25
"""M_cr over f_ctm·W (fib Bulletin 14, Eq. A2-4), with the f_ctk,0.95 that its Eq. A2-1 implies."""


def fib14(section: Section, fctm: Values, bar_diameter: Values, plate_width: Values) -> Floats:
    """The unfavourable spacing of fib Bulletin 14: two transmission lengths (Eq. A2-1 to A2-5)."""
    steel, plate = section.steel, section.plate
    cracking = CRACKING_FACTOR * fctm * section_modulus(section)
    step("M_cr", cracking, "Nmm", "A2-4", "cracking moment, by fib Bulletin 14")
    steel_stiffness, plate_stiffness = steel.modulus * steel.area, plate.modulus * plate.area
    depth = (section.height * plate_stiffness + steel.depth * steel_stiffness) / (
        plate_stiffness + steel_stiffness
    )
    bar_perimeters = 4 * steel.area / bar_diameter
    bond = 0.44 * fctm * plate_width + 1.85 * fctm * bar_perimeters
    lever = step("z_m", 0.85 * depth, "mm", "A2-5", "mean lever arm")
    return step("s_rm", 2 * cracking / (lever * bond), "mm", "A2-3", "unfavourable crack spacing")


def eurocode2(
    section: Section, neutral_axis: Values, bar_diameter: Values, cover: Values
) -> Floats:
    """s_r,max of ribbed bars in bending (EN 1992-1-1:2004, Eq. 7.11). The plate plays no part."""
    height = section.height
    tension_zone = np.minimum(2.5 * (height - section.steel.depth), (height - neutral_axis) / 3)
    ratio = section.steel.area / (section.width * tension_zone)
    return np.asarray(3.4 * cover + 0.8 * 0.5 * 0.425 * bar_diameter / ratio)


def within_span(x: Batch, spacing: Floats, diagram: MomentDiagram) -> Floats:
    """The spacing, cut so that both cracks lie between the support and the greatest moment."""
    x.note(spacing > diagram.reach, "crack spacing cut to the shear span")
    return np.asarray(np.minimum(spacing, diagram.reach))


def bar_diameter(x: Batch, where: ArrayLike = True) -> Floats:
    """The tension bars' diameter, as reported or as is likely."""
    x.not_applicable(
        np.logical_and(where, np.pi / 4 * x.bar_diameter_mm**2 > (1 + ROUNDING) * x.steel_area_mm2),
        "one bar of bar_diameter_mm has more than steel_area_mm2: check both",
    )
    # Not rounded, since a whole number of bars would make predictions jump with the width.
    bars = np.maximum(x.width_mm / 100, 2)
    likely = np.sqrt(4 * x.steel_area_mm2 / (np.pi * bars))
    return x.assume("bar_diameter_mm", likely, "one bar to 100 mm of width, two at least", where)


def cover(x: Batch, diameter: Floats, where: ArrayLike = True) -> Floats:
    """The clear cover under the tension bars."""
    below_bars = x.height_mm - x.depth_mm
    x.not_applicable(
        np.logical_and(where, x.cover_mm > below_bars),
        "cover_mm exceeds height_mm − depth_mm: check them",
    )
    return x.assume("cover_mm", np.maximum(below_bars - diameter / 2, 0.0), "h − d − φ/2", where)

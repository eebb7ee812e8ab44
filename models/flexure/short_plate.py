"""Plates that stop far from the support. The models keep their formulas, but are not ``ok``."""

from dataclasses import replace

import numpy as np

from benchdb.adapter import Batch, Floats, Result

from ..concrete import tensile_strength
from ..section.cracking import section_modulus
from ..section.rows import Values, take
from ..section.section import Layer, Section
from ..section.states import at_ultimate
from .loading import longest_diagram
from .shared import KNM, TOO_SHORT

# The extremes of the public tests, rounded outwards.
GREATEST_BARE_SHARE = 0.5
LEAST_LENGTH_FACTOR = 0.6


def bare_capacity(section: Section) -> Floats:
    """The moment that the section carries without its plate. With no bars, it fails on cracking."""
    bare = replace(section, plate=Layer())
    cracking = tensile_strength(np.asarray(bare.concrete.strength)) * section_modulus(bare)
    return np.where(np.greater(bare.steel.area, 0), at_ultimate(bare).moment, cracking)


def checked(x: Batch, section: Section, result: Result, reduction: Values = 1.0) -> Result:
    """The result, with the greatest moment that the section beyond the plate's end allows.

    ``reduction`` is a factor that the result has on the whole moment, such as ACI's φ.
    """
    diagram, end = longest_diagram(x), x.plate_end_distance_mm
    stops = (x.technique != "none") & (end > 0)
    x.note(stops & np.isnan(diagram.reach), "the plate's length is not checked without a span")
    x.extrapolated(
        stops & (end > GREATEST_BARE_SHARE * diagram.reach),
        "tested for plate_end_distance_mm up to half of the shear span",
    )
    limit = np.full(len(x), np.nan)
    if stops.any():
        limit[stops] = bare_capacity(take(section, stops)) / diagram.share(end)[stops]
    limit = reduction * limit / KNM
    x.extrapolated(
        np.asarray(result.predicted if result.high is None else result.high) > limit,
        "the section beyond the plate's end fails first, which the model does not check",
    )
    return replace(result, details={**result.details, "bare_section_limit_knm": limit})


def check_length_factor(x: Batch, factor: Floats) -> None:
    """Mark a plate whose debonding strain, over that of a long plate, is below any test's."""
    x.extrapolated(factor < LEAST_LENGTH_FACTOR, TOO_SHORT)

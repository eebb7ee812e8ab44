"""Checking that a laminate suits its beam, and calling the mechanics."""

import importlib

from benchdb.adapter.design import Beam, Design, Factors, Laminate, Loads
from benchdb.errors import BenchdbError

__all__ = ["Beam", "Design", "Factors", "Laminate", "Loads", "design_laminate"]


def design_laminate(
    beam: Beam, loads: Loads, laminate: Laminate, *, factors: Factors | None = None
) -> Design:
    """The least area of whole strips that passes flexure, peeling at cracks and end peeling."""
    if laminate.width_mm > beam.width_mm:
        raise BenchdbError(
            f"A strip {laminate.width_mm:g} mm wide does not fit a beam {beam.width_mm:g} mm wide."
        )
    if laminate.end_distance_mm >= (loads.shear_span_mm or loads.span_mm / 2):
        raise BenchdbError("The laminate's end distance must be less than the shear span.")
    mechanics = importlib.import_module("benchdb.models.flexure.oller2005.design")
    design: Design = mechanics.design(beam, loads, laminate, factors or Factors())
    return design

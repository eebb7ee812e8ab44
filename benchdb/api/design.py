"""Design an FRP laminate for a simply supported beam, by section 5.4 of Oller (2005)."""

import importlib

from benchdb.adapter.design import Beam, Design, Factors, Laminate, Loads
from benchdb.errors import BenchdbError

__all__ = ["Beam", "Design", "Factors", "Laminate", "Loads", "design_laminate"]


def design_laminate(
    beam: Beam, loads: Loads, laminate: Laminate, *, factors: Factors | None = None
) -> Design:
    """Find the smallest area of whole strips that passes the flexure and peeling checks.

    Peeling is checked at the cracks and at the end of the laminate. This is a research tool, not a
    code check: shear, serviceability and fire are not checked.

    Args:
        beam: The existing rectangular beam, in mm, with characteristic strengths in MPa.
        loads: The span in mm, and the factored loads in kN/m and kN, including self-weight.
        laminate: One strip, in mm, with its modulus in GPa and its design strength in MPa.
        factors: The partial safety factors. The default is ``Factors()``.

    Returns:
        The design. Its ``area_mm2`` is 0 if no laminate is needed, and None if none is adequate.
        Its ``table()`` has one row per step, with ``value``, ``limit``, ``unit`` and ``result``.

    Raises:
        BenchdbError: The strip is wider than the beam, or ends outside the shear span.

    Example:
        >>> from benchdb.api.design import Beam, Laminate, Loads, design_laminate
        >>> beam = Beam(
        ...     width_mm=400,
        ...     height_mm=250,
        ...     depth_mm=200,
        ...     steel_area_mm2=942.5,
        ...     bar_diameter_mm=20,
        ...     fck_mpa=30,
        ... )
        >>> loads = Loads(span_mm=4000, line_load_kn_m=48)
        >>> design = design_laminate(beam, loads, Laminate(modulus_gpa=150, strength_mpa=2500))
        >>> round(design.area_mm2)
        280
    """
    if laminate.width_mm > beam.width_mm:
        raise BenchdbError(
            f"A strip {laminate.width_mm:g} mm wide does not fit a beam {beam.width_mm:g} mm wide."
        )
    if laminate.end_distance_mm >= (loads.shear_span_mm or loads.span_mm / 2):
        raise BenchdbError("The laminate's end distance must be less than the shear span.")
    mechanics = importlib.import_module("benchdb.models.flexure.oller2005.design")
    design: Design = mechanics.design(beam, loads, laminate, factors or Factors())
    return design

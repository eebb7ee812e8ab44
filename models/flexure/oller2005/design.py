"""Oller's design procedure (§5.4): size the laminate for flexure, then add until it cannot peel.

Every arrangement of whole strips is checked at once, one to a row. N, mm and MPa.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from benchdb.adapter import Floats, Mask
from benchdb.adapter.design import Beam, Design, Factors, Laminate, Loads, Step, Trial
from benchdb.errors import BenchdbError

from ...concrete import MEAN_MINUS_CHARACTERISTIC, tensile_strength
from ...section.rows import Values, take
from ...section.section import Concrete, Layer, Section
from ...section.states import at_moment, at_ultimate, at_yield
from .. import crack_spacing
from ..loading import MomentDiagram
from ..shared import KNM
from . import checks
from .envelope import Envelope
from .sizing import SUSTAINED_LOAD, Sizing

_UNITS = {"kN": 1e3, "kNm": KNM, "‰": 1e-3}


@dataclass(frozen=True)
class _Line:
    """A step for every arrangement. It is a check if it has a limit, and shown where it applies."""

    text: str
    reference: str
    value: Values
    unit: str
    limit: Values | None = None
    if_exceeded: str = "fails"
    applies: Mask | bool = True

    def step(self) -> Step:
        """The step of a line that holds one arrangement."""
        scale = _UNITS.get(self.unit, 1.0)
        step = Step(self.text, self.reference, np.asarray(self.value / scale).item(), self.unit)
        if self.limit is None:
            return step
        result = "ok" if self.value <= self.limit else self.if_exceeded
        return replace(step, limit=np.asarray(self.limit / scale).item(), result=result)


def design(beam: Beam, loads: Loads, laminate: Laminate, factors: Factors) -> Design:
    """The mechanics of `benchdb.api.design.design_laminate`."""
    moment = sum(_moments(loads))
    sizing = _sizing(beam, factors)
    opening = (
        _Line(
            "Design moment, against M_u,0", "Eq. 5.57", moment, "kNm", sizing.capacity, "strengthen"
        ),
        _Line("Design moment, against M_lim", "Eq. 5.61", moment, "kNm", sizing.limit_moment),
    )
    if moment <= sizing.capacity:
        return Design(True, "The beam carries its loads without a laminate.", _steps(opening[:1]))
    if moment > sizing.limit_moment:
        summary = (
            "No laminate is adequate: above M_lim the concrete crushes before the steel yields."
        )
        return Design(False, summary, _steps(opening))

    strips, layers = _arrangements(beam, laminate)
    lines = _calculate(beam, loads, laminate, factors, strips, layers)
    area = strips * layers * laminate.width_mm * laminate.thickness_mm
    trials, calculations = [], []
    for row in range(area.size):
        steps = _steps(take(lines, slice(row, row + 1)))
        fails = "; ".join(step.step.split(":")[0] for step in steps if step.result == "fails")
        trials.append(Trial(int(strips[row]), int(layers[row]), float(area[row]), fails))
        calculations.append(_steps(opening) + steps)
        if not fails:
            summary = f"Bond {_describe(trials[-1], laminate)}."
            return Design(True, summary, calculations[-1], trials[-1], tuple(trials))

    nearest = min(range(area.size), key=lambda row: _utilisation(calculations[row]))
    summary = (
        f"No arrangement of these strips is adequate. The nearest is "
        f"{_describe(trials[nearest], laminate)}. It fails: {trials[nearest].fails.lower()}."
    )
    return Design(False, summary, calculations[nearest], trials=tuple(trials))


def _moments(loads: Loads) -> tuple[float, float]:
    """The midspan moments of the line load and of the point loads."""
    lever = loads.shear_span_mm or loads.span_mm / 4
    return loads.line_load_kn_m * loads.span_mm**2 / 8, 1000 * loads.point_load_kn * lever


def _diagram(loads: Loads, size: int) -> MomentDiagram:
    uniform, point = _moments(loads)
    shear_span = loads.shear_span_mm or loads.span_mm / 2
    reach = loads.span_mm / 2 if uniform else shear_span
    shape = (shear_span, reach, uniform / (uniform + point))
    return MomentDiagram(*(np.full(size, float(value)) for value in shape))


def _sizing(beam: Beam, factors: Factors) -> Sizing:
    steel = beam.steel_area_mm2 * beam.fyk_mpa / factors.steel
    concrete = SUSTAINED_LOAD * beam.fck_mpa / factors.concrete * beam.width_mm * beam.depth_mm
    if steel > concrete / 2:
        raise BenchdbError(
            "The beam is over-reinforced (T_s > 0.5 C_c): its steel would not yield, which the "
            "method requires."
        )
    return Sizing(beam.height_mm, beam.depth_mm, steel, concrete)


def _arrangements(beam: Beam, laminate: Laminate) -> tuple[Floats, Floats]:
    """Strips side by side, and layers: by rising area, and for one area the wider first."""
    across = range(1, math.floor(beam.width_mm / laminate.width_mm) + 1)
    stacked = range(1, int(laminate.max_layers) + 1)
    ordered = sorted((strips * layers, layers, strips) for strips in across for layers in stacked)
    _, layers, strips = np.array(ordered, dtype=float).T
    return strips, layers


def _calculate(
    beam: Beam, loads: Loads, laminate: Laminate, factors: Factors, strips: Floats, layers: Floats
) -> tuple[_Line, ...]:
    moment, diagram = sum(_moments(loads)), _diagram(loads, strips.size)
    width, thickness = strips * laminate.width_mm, layers * laminate.thickness_mm
    section = _section(beam, laminate, factors, width, thickness)
    plate = section.plate

    fcm = np.array(beam.fck_mpa + MEAN_MINUS_CHARACTERISTIC)
    fctm = tensile_strength(fcm)
    bond = checks.bond_of(fcm, fctm, modulus=plate.modulus, thickness=thickness, width=width)
    spacing, basis = _spacing(beam, section, fctm, width)
    spacing = np.minimum(spacing, diagram.shear_span)
    ultimate = at_ultimate(section)
    envelope = checks.envelope_of(section, at_yield(section), ultimate, bond, spacing)
    if np.any(envelope.laminate_share <= 0):
        raise BenchdbError("At this initial_strain the steel has yielded before bonding.")

    sizing = _sizing(beam, factors)
    force = sizing.laminate_force(moment)
    limit = np.minimum(section.rupture_strain, 2 * bond.slip / spacing)
    strain = sizing.laminate_strain(moment, limit, beam.initial_strain)
    needed = np.where(strain > 0, force / (plate.modulus * strain), np.inf)
    eps_y, eps_s = section.steel.yield_stress / section.steel.modulus, ultimate.steel_strain
    # M_u has its own check. Left in the envelope, it would be divided by the peeling factor.
    peeling, crack = checks.check_cracks(
        replace(envelope, ultimate_moment=np.inf), diagram, exact=True
    )
    return (
        _Line("Laminate force T_L", "Eq. 5.63", force, "kN"),
        _Line("Laminate strain at failure", "Eq. 5.66, 5.68", strain, "‰"),
        _Line("Strips side by side", "", strips, ""),
        _Line("Layers", "", layers, ""),
        _Line("Laminate area provided", "", plate.area, "mm²"),
        _Line("Area: needed for flexure", "Eq. 5.66, 5.67", needed, "mm²", plate.area),
        _Line("Flexure: design moment, against M_u", "Eq. 5.26", moment, "kNm", ultimate.moment),
        _Line("Yield strain, against strain at M_u", "§5.4", eps_y, "‰", eps_s, "steel is elastic"),
        _Line("Yield moment M_y", "§5.2.2", envelope.yield_moment, "kNm", applies=eps_y <= eps_s),
        _Line("Crack spacing s_cr", basis, spacing, "mm"),
        _Line("Peak bond stress τ_LM", "§5.5", bond.stress, "MPa"),
        _Line("Ultimate slip s_L0", "§5.5", bond.slip, "mm"),
        _Line("Worst crack, from the support", "§5.4", crack, "mm"),
        _Line(
            "Peeling at cracks: design moment", "§5.2.2", moment, "kNm", peeling / factors.peeling
        ),
        *_end_lines(section, envelope, diagram, fctm, moment, laminate, factors),
    )


def _section(
    beam: Beam, laminate: Laminate, factors: Factors, width: Floats, thickness: Floats
) -> Section:
    modulus, fyd = 1000 * laminate.modulus_gpa, beam.fyk_mpa / factors.steel
    return Section(
        width=beam.width_mm,
        height=beam.height_mm,
        concrete=Concrete(SUSTAINED_LOAD * beam.fck_mpa / factors.concrete),
        steel=Layer(beam.steel_area_mm2, beam.depth_mm, 1000 * beam.steel_modulus_gpa, fyd),
        plate=Layer(width * thickness, beam.height_mm + thickness / 2, modulus),
        rupture_strain=laminate.strength_mpa / modulus,
        bonding_strain=beam.initial_strain,
    )


def _spacing(beam: Beam, section: Section, fctm: Floats, width: Floats) -> tuple[Values, str]:
    """The crack spacing, and where it comes from."""
    if beam.crack_spacing_mm:
        return beam.crack_spacing_mm, "given"
    return crack_spacing.fib14(section, fctm, beam.bar_diameter_mm, width), "fib 14"


def _end_lines(
    section: Section,
    envelope: Envelope,
    diagram: MomentDiagram,
    fctm: Floats,
    moment: float,
    laminate: Laminate,
    factors: Factors,
) -> tuple[_Line, ...]:
    cracking = checks.end_cracking_moment(section, fctm)
    first_crack = diagram.position(cracking / moment)
    cracks = checks.end_cracks(first_crack, laminate.end_distance_mm, envelope.spacing)
    first = at_moment(section, moment * diagram.share(cracks.first)).plate_force
    second = at_moment(section, moment * diagram.share(cracks.second)).plate_force
    anchored = envelope.bond.max_force(cracks.bonded_length) / factors.peeling
    between = envelope.bond.max_force(envelope.spacing) / factors.peeling
    local = ~(first <= anchored)
    return (
        _Line("Cracking moment M_cr", "§5.3", cracking, "kNm"),
        _Line("Laminate end to first crack", "§5.3", cracks.bonded_length, "mm"),
        _Line(
            "End peeling: force at first crack",
            "Eq. 5.53",
            first,
            "kN",
            anchored,
            "debonds locally",
        ),
        _Line(
            "End peeling: force at second crack", "Eq. 5.54", second, "kN", between, applies=local
        ),
    )


def _steps(lines: tuple[_Line, ...]) -> tuple[Step, ...]:
    return tuple(line.step() for line in lines if line.applies)


def _utilisation(steps: tuple[Step, ...]) -> float:
    """The greatest value over its limit among the failed checks; infinite if one has no value."""
    ratios = [step.value / step.limit for step in steps if step.result == "fails"]
    return float(np.nan_to_num(np.max(ratios), nan=np.inf))


def _describe(trial: Trial, laminate: Laminate) -> str:
    strips = "1 strip" if trial.strips == 1 else f"{trial.strips} strips"
    layers = "1 layer" if trial.layers == 1 else f"each of {trial.layers} layers"
    size = f"{laminate.width_mm:g} × {laminate.thickness_mm:g} mm"
    return f"{strips} of {size} in {layers}: {trial.area_mm2:g} mm²"

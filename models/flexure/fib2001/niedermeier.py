"""Approach 2 of fib Bulletin 14: the stress that bond can add between two cracks. N, mm and MPa."""

from dataclasses import dataclass

import numpy as np

from benchdb.adapter import Batch, Floats, Model, Origin, Parameters, Result, level_parameter, step

from ... import factors
from ...concrete import measured_or_derived_fct
from ...section.rows import find_limit, take
from ...section.section import Section
from ...section.specimens import OPTIONAL, REQUIRED
from ...section.states import at_plate_strain, at_ultimate
from .. import anchorage, crack_spacing, shared, short_plate
from ..loading import MomentDiagram, read_diagram
from . import common

C_1, C_2, C_3, C_4 = 0.23, 1.44, 0.185, 0.285

_SECTIONS = 48


@dataclass(frozen=True)
class Cracks:
    """Neighbouring cracks of a section whose plate can be stressed up to ``greatest_stress``."""

    section: Section
    spacing: Floats
    greatest_stress: Floats
    long_bond: Floats
    """c_1·√(E_f·√(f_ck·f_ctm)/t_f)"""
    rise_a: Floats
    stress_b: Floats
    gamma_c: float

    def rise(self, stress: Floats) -> Floats:
        """The most by which the stress can grow from one crack to the next (A2-10 to A2-12)."""

        def beyond_b(stress: Floats) -> Floats:
            return np.asarray((np.hypot(self.long_bond, stress) - stress) / self.gamma_c)

        to_b = self.rise_a - (self.rise_a - beyond_b(self.stress_b)) * stress / self.stress_b
        return np.where(stress < self.stress_b, to_b, beyond_b(stress))

    def moment(self, stress: Floats) -> Floats:
        """The moment at this stress in the plate, which stops at rupture (A2-13) or crushing."""
        strain = np.minimum(stress, self.greatest_stress) / self.section.plate.modulus
        return at_plate_strain(self.section, strain).moment


def _excess(stress: Floats, pair: tuple[Cracks, Floats]) -> Floats:
    """Positive once the next crack, whose moment is this one's over ``ratio``, would peel."""
    cracks, ratio = pair
    return cracks.moment(stress) - ratio * cracks.moment(stress + cracks.rise(stress))


def _peeling(cracks: Cracks, diagram: MomentDiagram, position: Floats) -> tuple[Floats, Floats]:
    """When a crack here peels: the stress at its lesser neighbour, and the greatest moment."""
    share = diagram.share(position)
    ratio = diagram.share(position - cracks.spacing) / share
    stress = find_limit(_excess, (cracks, ratio), 0.0, cracks.greatest_stress)
    greater = stress + cracks.rise(stress)
    return stress, np.where(
        greater < cracks.greatest_stress, cracks.moment(greater) / share, np.inf
    )


def _worst_crack(cracks: Cracks, diagram: MomentDiagram) -> Floats:
    """Under a point load it is at the load. A uniform load needs a search."""
    position = diagram.reach.copy()
    rows = np.flatnonzero(diagram.uniform > 0)
    if rows.size:
        tried = np.linspace(cracks.spacing[rows], diagram.reach[rows], _SECTIONS, axis=1)
        _, moments = _peeling(*take((cracks, diagram), np.repeat(rows, _SECTIONS)), tried.ravel())
        position[rows] = tried[np.arange(rows.size), moments.reshape(tried.shape).argmin(axis=1)]
    return position


def compute(x: Batch, p: Parameters) -> Result:
    beams, diagram = common.specimens(x, p), read_diagram(x)
    section, thickness, modulus = beams.section, beams.plate_thickness, beams.section.plate.modulus
    fct, gamma_c = measured_or_derived_fct(x), factors.factor(p, "gamma_c")
    strength = np.sqrt(factors.characteristic_strength(x, p) * fct)
    spacing = crack_spacing.fib14(section, fct, crack_spacing.bar_diameter(x), beams.plate_width)
    spacing = crack_spacing.within_span(x, spacing, diagram)

    long_bond = C_1 * np.sqrt(modulus * strength / thickness)
    anchored = step(
        "σ_fad,max", long_bond / gamma_c, "MPa", "A2-6", "stress that a long bond anchors"
    )
    length = step(
        "l_b,max", C_2 * np.sqrt(modulus * thickness / strength), "mm", "A2-7", "its length"
    )
    share = np.minimum(spacing / length, 1.0)
    rise_a = step(
        "Δσ_A", anchored * share * (2 - share), "MPa", "A2-8", "rise from an unstressed crack"
    )
    stress_b = C_3 * modulus / spacing - C_4 * strength * spacing / (4 * thickness)
    step("σ_B", stress_b, "MPa", "A2-9", "stress at the envelope's knee")
    ultimate = at_ultimate(section)
    cracks = Cracks(
        section, spacing, ultimate.plate_strain * modulus, long_bond, rise_a, stress_b, gamma_c
    )

    position = step(
        "x_cr", _worst_crack(cracks, diagram), "mm", "", "worst crack, from the support"
    )
    stress, peeling = _peeling(cracks, diagram, position)
    peels = np.isfinite(peeling)
    x.extrapolated(position - spacing < x.plate_end_distance_mm, shared.TOO_SHORT)
    step("σ_f", stress, "MPa", "", "stress at the crack before it", where=peels)
    step(
        "Δσ_f",
        cracks.rise(stress),
        "MPa",
        "A2-11, A2-12",
        "greatest rise between them",
        where=peels,
    )

    sooner = {"ic-debonding": peeling}
    if p.end_check:
        force, shift = anchored * section.plate.area, common.SHIFT * x.depth_mm
        sooner["end-debonding"] = anchorage.end_moment(x, section, force, length, shift, "A2-8")
    result = shared.result_of(ultimate, "frp-rupture", sooner, crack_spacing_mm=spacing)
    factors.need_fibre(x, p, result.mode == "frp-rupture")
    return short_plate.checked(x, section, result)


MODEL = Model(
    id="fib14-niedermeier-flexure",
    kind="flexure",
    compute=compute,
    version="2",
    title="fib Bulletin 14, flexure (approach 2, Niedermeier)",
    citation=f"{common.CITATION}, Appendix A.2",
    required=REQUIRED,
    optional=(*OPTIONAL, "anchored", "fct_mpa", "bar_diameter_mm"),
    scope=(*shared.BONDED_FRP, shared.REINFORCED),
    ranges=shared.TESTED,
    parameters=(
        level_parameter("characteristic", "design"),
        anchorage.END_CHECK,
        common.GAMMA_BOND,
        factors.APPLICATION,
        factors.FCK_MARGIN,
        shared.CRUSHING,
    ),
    equations=(
        r"\Delta\sigma_f \le D(\sigma_f) = \frac{1}{\gamma_c} \left(\sqrt{0.23^2 E_f g / t_f +"
        r" \sigma_f^2}"
        r" - \sigma_f\right), \quad g = \sqrt{f_{ck} f_{ct}} \quad (\sigma_f > \sigma_B)",
        r"\Delta\sigma_f \le \Delta\sigma_A - (\Delta\sigma_A - D(\sigma_B))"
        r" \frac{\sigma_f}{\sigma_B}, \quad"
        r" \sigma_B = \frac{0.185 E_f}{s} - \frac{0.285\, g\, s}{4 t_f}",
        r"\Delta\sigma_A = D(0)\, \lambda (2 - \lambda), \quad"
        r" \lambda = \min\left(\frac{s}{1.44 \sqrt{E_f t_f / g}},\ 1\right)",
    ),
    assumptions=(
        "Cracks have the bulletin's unfavourable spacing, which is the bond length in Δσ_A.",
        shared.END_ON_REQUEST,
        shared.EUROCODE_DESIGN,
        *shared.SECTION_ASSUMPTIONS,
    ),
    origin=Origin.ORIGINAL,
    checks=shared.CHECKS,
    verified_against=shared.SEPARATE_ARITHMETIC,
)

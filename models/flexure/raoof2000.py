"""Cover separation by the concrete teeth of Raoof and Hassanen (2000), recalled. N, mm and MPa."""

from dataclasses import dataclass, replace

import numpy as np

from benchdb.adapter import (
    Batch,
    Floats,
    Level,
    Model,
    Origin,
    Parameter,
    Parameters,
    Result,
    least,
    step,
    unrecorded,
)

from ..concrete import cube_strength
from ..section.section import Section
from ..section.specimens import OPTIONAL, REQUIRED, has_steel_plate
from ..section.states import at_plate_force, at_ultimate
from . import crack_spacing, loading, shared, short_plate


@dataclass(frozen=True)
class Form:
    """L_p2 = l·(intercept − slope·l) up to a spacing l of ``knee``, and ``multiple``·l beyond."""

    intercept: float
    slope: float
    knee: float
    multiple: float
    plate_bond: float | None = None
    """u_p, where it is not the bars' bond strength."""

    def effective_length(self, spacing: Floats) -> Floats:
        """L_p2."""
        teeth = np.where(spacing <= self.knee, self.intercept - self.slope * spacing, self.multiple)
        return np.asarray(teeth * spacing)


FORMS = {
    "2000-i": Form(24, 0.5, 40, 4),
    "2000-ii": Form(11.6, 0.17, 56.5, 2, plate_bond=0.8),
    "1997": Form(21, 0.25, 72, 3),
}


def _at_stress(section: Section, stress: Floats) -> Result:
    state = at_plate_force(section, stress * section.plate.area)
    separation = np.where(state.crushed, np.inf, state.moment)
    ultimate = at_ultimate(section)
    shared.record(state, where=separation < ultimate.moment)
    sooner = {"cover-separation": separation}
    return shared.result_of(ultimate, "frp-rupture", sooner, plate_stress_mpa=stress)


def compute(x: Batch, p: Parameters) -> Result:
    shared.assume_unanchored(x)
    loading.made_for_point_loads(x)
    x.extrapolated(has_steel_plate(x) & (p.form != "1997"), "the form for steel plates is 1997's")
    beams, form = shared.specimens(x, p), FORMS[p.form]
    diameter = crack_spacing.bar_diameter(x)
    cover = crack_spacing.cover(x, diameter)
    x.missing(cover == 0, "needs cover_mm and bar_diameter_mm: the bars taken leave no cover")

    x.note(True, "f_cu = fc_mpa/0.8, and f_ct = 0.36·√f_cu")
    root = np.sqrt(cube_strength(x.fc_mpa))
    fct = step("f_ct", 0.36 * root, "MPa", "", "tensile strength")
    bond = step("u", 0.28 * root, "MPa", "", "bond strength of the bars")
    perimeter = step("ΣO", 4 * x.steel_area_mm2 / diameter, "mm", "", "perimeter of the bars")
    grip = bond * perimeter + (form.plate_bond or bond) * beams.plate_width
    spacing = 2 * (x.height_mm - x.depth_mm) * x.width_mm * fct / grip
    step("l_min", spacing, "mm", "", "least crack spacing")

    lengths = {"L_p1": loading.plated_length(x, "L_p1"), "L_p2": form.effective_length(spacing)}
    length = least("L_p", lengths, "mm", "", "length of plate that loads the teeth")
    stress = fct * spacing * x.width_mm * length / (6 * cover * beams.section.plate.area)
    result = _at_stress(
        beams.section, step("σ_min", stress, "MPa", "", "plate's stress under the load")
    )
    if p.bound == "range":
        with unrecorded():
            upper = _at_stress(beams.section, 2 * stress)
        result = replace(result, predicted=None, low=result.predicted, high=upper.predicted)
    return short_plate.checked(x, beams.section, result)


def _level(p: Parameters) -> str:
    return Level.CHARACTERISTIC if p.bound == "lower" else Level.NOMINAL


MODEL = Model(
    id="raoof2000-end",
    kind="flexure",
    compute=compute,
    version="2",
    title="Raoof and Hassanen 2000, cover separation",
    citation="Raoof, M. and Hassanen, M. A. H. (2000), and Raoof, M. and Zhang, S. (1997), "
    "Proceedings of the ICE, Structures and Buildings",
    required=REQUIRED,
    optional=(*OPTIONAL, "anchored", "bar_diameter_mm", "cover_mm"),
    scope=(shared.STRENGTHENED, shared.EXTERNAL, shared.UNANCHORED, shared.REINFORCED),
    ranges=shared.TESTED,
    parameters=(
        Parameter(
            "form", "2000-i", "The two for FRP, or that for steel plates.", choices=tuple(FORMS)
        ),
        Parameter(
            "bound", "lower", "σ_min, or the range up to twice that.", choices=("lower", "range")
        ),
        shared.CRUSHING,
    ),
    equations=(
        r"\sigma_{min} = \frac{f_{ct}\, l\, b\, L_p}{6 h' b_f t_f}, \quad"
        r" l = \frac{2 (h - d)\, b f_{ct}}{u \Sigma O + u_p b_f}, \quad"
        r" L_p = \min(L_{p1},\ L_{p2})",
        r"L_{p2} = l\, (24 - 0.5\, l) \ (l \le 40), \ 4 l \quad \text{(2000, I)}",
        r"f_{ct} = 0.36 \sqrt{f_{cu}}, \quad u = u_p = 0.28 \sqrt{f_{cu}}",
    ),
    assumptions=(
        "σ_min is a lower bound with no stated fractile, so the prediction is meant to be low.",
        shared.CAPPED,
        *shared.SECTION_ASSUMPTIONS,
    ),
    level_from=_level,
    origin=Origin.MEMORY,
    checks=shared.CHECKS,
    verified_against=shared.SEPARATE_ARITHMETIC,
    sensitive_to={"assumed bar count": "bar_diameter_mm"},
)

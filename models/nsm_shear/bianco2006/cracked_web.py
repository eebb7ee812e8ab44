"""What the two models of Bianco et al. (2006) share: a web, its crack and the strips across it.

N, mm and MPa, with angles in radians. "Strip" stands for a rod too.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from benchdb.adapter import (
    Batch,
    Floats,
    Mask,
    Parameter,
    Parameters,
    Result,
    least,
    step,
    steps_wanted,
)

from .. import reinforcement
from .bond_law import rod_bond_strength, rod_splitting_strength, strip_bond_strength
from .layouts import Rows, real_count

# Ten times what a real web holds. The cones' cost grows with the square of this number.
MOST_STRIPS = 200

REQUIRED = (*reinforcement.REQUIRED, "frp_strength_mpa")
OPTIONAL = (*reinforcement.OPTIONAL, "frp_material", "crack_angle_deg")
RANGES = reinforcement.RANGES
CHECKS = Path(__file__).with_name("checks.toml")
PARAMETERS = (
    Parameter("measured_crack", True, "Take a beam's measured crack angle if it has one."),
    Parameter("default_crack_angle_deg", 45.0, "The crack angle otherwise.", "deg", (20, 65)),
    Parameter("bond_factor", 1.0, "Multiplies the average bond strength.", bounds=(0.1, 3)),
)
EQUATIONS = (
    r"N_{f,real} = h_w(\cot\theta + \cot\beta)/s_f",
    r"L_{fi} = \min\left\{\frac{x_{fi}\sin\theta}{\sin(\theta+\beta)};\ "
    r"\frac{h_w}{\sin\beta} - \frac{x_{fi}\sin\theta}{\sin(\theta+\beta)}\right\}",
    r"\tau_b(L) = \begin{cases} 19.28 & L < 40 \\ "
    r"0.355 + 174.613\,L^{-0.60233} & L \ge 40 \end{cases}",
)
ASSUMPTIONS = (
    "One plane crack crosses the strengthened height of the web, with the same FRP on both faces.",
    "Three layouts of the strips along the crack give a range, whose midpoint is the prediction.",
    "Each strip is held by the shorter of its two parts, and all reach their strength together.",
    "Rods have their own laws for debonding and for splitting of the adhesive (Eq. 7.2 and 7.3).",
)


@dataclass(frozen=True)
class CrackedWeb:
    """One element a beam. ``strips`` is N_f,real, and ``rupture`` one strip's tensile strength."""

    height: Floats
    crack: Floats
    angle: Floats
    strips: Floats
    is_rod: Mask
    area: Floats
    perimeter: Floats
    rupture: Floats

    def __getitem__(self, rows: Rows) -> CrackedWeb:
        return CrackedWeb(**{name: values[rows] for name, values in vars(self).items()})

    @property
    def crack_length(self) -> Floats:
        """L_d, the crack's length over the strengthened height."""
        return np.asarray(self.height / np.sin(self.crack))

    @property
    def usable(self) -> Mask:
        """Beams whose strips can be laid out along the crack."""
        return (self.height > 0) & (self.strips > 0) & (self.strips <= MOST_STRIPS)

    def debonding(self, length: Floats) -> Floats:
        """The force that debonds a strip (Eq. 6.3) or a rod (Eq. 7.1 and 7.2)."""
        stress = np.where(self.is_rod, rod_bond_strength(length), strip_bond_strength(length))
        return np.asarray(self.perimeter * length * stress)

    def splitting(self, length: Floats) -> Floats:
        """The force that splits a rod's adhesive (Eq. 7.1 and 7.3). A strip's does not split."""
        force = self.perimeter * length * rod_splitting_strength(length)
        return np.where(self.is_rod, force, np.inf)

    def shear(self, force: Floats) -> Floats:
        """V_f from the sum of the strips' forces on one face (Eq. 4.1 and 6.1)."""
        return np.asarray(2 * np.sin(self.angle) * force)


def read_web(x: Batch, p: Parameters) -> CrackedWeb:
    """The beams in mechanical units. Those that are not ``usable`` are given their status."""
    section = reinforcement.read_section(x)
    height = reinforcement.read_height(x)
    crack_deg = _crack_angle(x, p)
    crack, angle = np.radians(crack_deg), np.radians(x.frp_angle_deg)
    strips = real_count(height, x.frp_spacing_mm, crack, angle)
    step("N_f,real", strips, "", "4.2", "spacings that the crack spans")
    x.not_applicable(
        (crack_deg + x.frp_angle_deg >= 180) | (strips <= 0),
        "the FRP does not bridge the crack: frp_angle_deg and the crack angle add to 180° or more",
    )
    x.not_applicable(
        strips > MOST_STRIPS,
        f"over {MOST_STRIPS} strips would cross the crack: check the unit of frp_spacing_mm, "
        "and that the angles are in degrees",
    )
    x.extrapolated(
        ~section.is_rod & x.known("frp_material") & (x.frp_material != "CFRP"),
        "the bond law was fitted to CFRP strips",
    )
    rupture = section.area * x.frp_strength_mpa
    return CrackedWeb(height, crack, angle, strips, **vars(section), rupture=rupture)


def _crack_angle(x: Batch, p: Parameters) -> Floats:
    default = p.default_crack_angle_deg
    if p.measured_crack:
        return x.assume("crack_angle_deg", default, "not measured")
    x.note(True, f"crack angle taken as {default:g}°, whether measured or not")
    return np.full(len(x), default)


class Tally:
    """Adds up each layout's V_f, and how much of it each mode of failure carries."""

    def __init__(self, size: int, modes: tuple[str, ...]) -> None:
        self._size = size
        self._carried = {mode: np.zeros(size) for mode in modes}
        self.shear: dict[str, Floats] = {}

    def open(self, layout: str) -> None:
        """Start a layout. A beam that adds nothing to it has no strip across its crack."""
        self.shear[layout] = np.zeros(self._size)

    def add(self, layout: str, rows: Rows, web: CrackedWeb, limits: Mapping[str, Floats]) -> None:
        """Count each strip of these beams at the least of its limits (Eq. 4.1, 6.2 and 7.1)."""
        force = weakest(limits)
        self.shear[layout][rows] = web.shear(force.sum(axis=0))
        for mode, limit in limits.items():
            self._carried[mode][rows] += (force * (limit == force)).sum(axis=0)

    def list_strips(
        self, layout: str, limits: Mapping[str, Floats], length: Floats, area: Floats | None = None
    ) -> None:
        """Record the steps of a layout that has been added, strip by strip."""
        if not steps_wanted():
            return
        forces = dict(zip(limits, np.broadcast_arrays(*limits.values()), strict=True))
        for i in range(len(length)):
            tag, strip = f"{_number(layout)}.{i + 1}", f"{_title(layout)}, strip {i + 1}"
            step(f"L_{tag}", length[i], "mm", "4.5", f"{strip}, bond length")
            if area is not None:
                step(f"A_{tag}", area[i], "mm²", "6.11", f"{strip}, its area of the crack plane")
            own = {mode: force[i] for mode, force in forces.items()}
            least(f"V_{tag}", own, "N", "4.1" if area is None else "6.2", f"{strip}, force")

    def result(self, details: Mapping[str, Floats]) -> Result:
        """The range over the layouts in kN, and the mode that carries most of their force."""
        layouts = {f"{layout}_kn": shear / 1000 for layout, shear in self.shear.items()}
        values = np.array(list(layouts.values()))
        for layout, shear in self.shear.items():
            step(f"V_f,{_number(layout)}", shear, "N", "4.1", f"{_title(layout)}, both faces")
        governing = np.argmax(list(self._carried.values()), axis=0)
        return Result(
            low=step("V_f,min", values.min(axis=0), "kN", "", "least of the layouts"),
            high=step("V_f,max", values.max(axis=0), "kN", "", "greatest of the layouts"),
            mode=np.array(list(self._carried))[governing],
            details={**layouts, **details},
        )


def _number(layout: str) -> str:
    return "".join(filter(str.isdigit, layout))


def _title(layout: str) -> str:
    return layout.replace("_", " ")


def weakest(limits: Mapping[str, Floats]) -> Floats:
    """Each strip's force: the least over its modes of failure."""
    return np.asarray(np.min(np.broadcast_arrays(*limits.values()), axis=0))

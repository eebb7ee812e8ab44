"""The debonding model of Bianco, Barros and Monti (2006), chapter 4."""

from dataclasses import replace

import numpy as np

from benchdb.adapter import Batch, Level, Model, Origin, Parameter, Parameters, Result, Verification

from ..reinforcement import REPORT, SCOPE
from . import cracked_web
from .cracked_web import Tally, read_web
from .layouts import LAYOUTS, bond_length, groups, whole_count


def compute(x: Batch, p: Parameters) -> Result:
    """V_f (Eq. 4.1) and the effective strain (Eq. 4.7) of each layout."""
    web = read_web(x, p)
    splits = web.is_rod & (p.rod_law == "splitting")
    tally = Tally(len(x), ("debonding", "splitting", "frp-rupture"))
    strains = {}
    for layout in LAYOUTS:
        name = f"layout_{layout}"
        tally.open(name)
        for rows, position in groups(web.strips, layout, web.usable):
            part = web[rows]
            length = bond_length(position, part.height, part.angle)
            limits = {
                "debonding": np.where(splits[rows], np.inf, p.bond_factor * part.debonding(length)),
                "splitting": np.where(splits[rows], p.bond_factor * part.splitting(length), np.inf),
                "frp-rupture": part.rupture,
            }
            tally.add(name, rows, part, limits)
            tally.list_strips(name, limits, length)
        stiffness = whole_count(web.strips, layout) * web.area * x.frp_modulus_gpa * 1000
        strains[f"{name}_strain"] = tally.shear[name] / web.shear(stiffness)
    return tally.result(strains)


DM = Model(
    id="bianco2006-dm",
    kind="shear",
    compute=compute,
    title="Bianco et al. 2006, debonding model",
    citation=f"{REPORT}, chapter 4.",
    required=cracked_web.REQUIRED,
    optional=(*cracked_web.OPTIONAL, "frp_modulus_gpa"),
    scope=SCOPE,
    ranges=cracked_web.RANGES,
    parameters=(
        *cracked_web.PARAMETERS,
        Parameter(
            "rod_law",
            "debonding",
            "The bond law of rods: Eq. 7.2 (debonding) or Eq. 7.3 (splitting of the adhesive).",
            choices=("debonding", "splitting"),
        ),
    ),
    equations=(
        r"V_{f,k} = 2\sin\beta \sum_{i=1}^{N_{f,k}} "
        r"\min\{2(a_f + b_f)\,L_{fi}\,\tau_b(L_{fi});\ a_f b_f f_{fu}\}",
        *cracked_web.EQUATIONS,
        r"\varepsilon_{f,k} = \frac{V_{f,k}}{2\sin\beta\,N_{f,k}\,a_f b_f E_f}",
    ),
    assumptions=(*cracked_web.ASSUMPTIONS, "The concrete never fails, and strips do not interact."),
    level=Level.MEAN,
    origin=Origin.ORIGINAL,
    checks=cracked_web.CHECKS,
    verification=Verification.PUBLISHED,
    verified_against="The report's Table 7.1 to 0.05 kN, Table 7.5 to 0.5 % and Table 7.2.",
    fitted_on=("bianco2006-bond",),
    sensitive_to={"assumed crack angle": "crack_angle_deg"},
)

DM_45 = replace(
    DM.with_parameters({"measured_crack": False}),
    id="bianco2006-dm-45",
    title="Bianco et al. 2006, debonding model with a 45° crack",
    verified_against="The report's Table 7.3 to 0.05 kN but for one misprint, and Table 7.5 to "
    "0.5 %.",
    sensitive_to={},
)

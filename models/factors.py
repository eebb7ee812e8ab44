"""From measured strengths to a code's characteristic and design values, where the codes agree."""

import numpy as np
from numpy.typing import ArrayLike

from benchdb.adapter import Batch, Floats, Level, Parameter, Parameters, step

from .concrete import MEAN_MINUS_CHARACTERISTIC

# Carbon, aramid and glass: Table 3-2 of CNR-DT 200 R1/2013, and ACI 440.2R's as recalled.
_ENVIRONMENT = {
    "interior": (0.95, 0.85, 0.75),
    "exterior": (0.85, 0.75, 0.65),
    "aggressive": (0.85, 0.70, 0.50),
}
# The same fibres: Table 3-1 of fib Bulletin 14.
_FIB14_RUPTURE = {"A": (1.20, 1.25, 1.30), "B": (1.35, 1.45, 1.50)}

DESIGN = Parameter("design", False, "The same as level = design.")
EXPOSURE = Parameter(
    "exposure",
    "interior",
    "Design: sets the environmental factor.",
    choices=tuple(_ENVIRONMENT),
)
FCK_MARGIN = Parameter(
    "fck_margin",
    MEAN_MINUS_CHARACTERISTIC,
    "Mean less characteristic concrete strength, where the level takes f_ck; 0 if f_ck is given.",
    unit="MPa",
)
APPLICATION = Parameter(
    "application",
    "A",
    "Design: sets γ_f against rupture. A is well controlled; B is ordinary wet lay-up.",
    choices=tuple(_FIB14_RUPTURE),
)
CNR_2013 = (
    Parameter("confidence_factor", 1.0, "Design: FC, on the existing concrete and steel."),
    Parameter("gamma_debonding", 1.2, "Design: γ_f,d, from 1.2 to 1.5."),
    Parameter("gamma_rupture", 1.1, "Design: γ_f."),
    EXPOSURE,
)
GB_2010 = (
    Parameter("gamma_f", 1.0, "γ_f on rupture.", bounds=(1.0, 2.0)),
    Parameter("gamma_b", 1.0, "γ_b on debonding.", bounds=(1.0, 2.0)),
)


def level_of(p: Parameters) -> str:
    """The level in force, of a model that declares ``level`` and perhaps `DESIGN`."""
    return Level.DESIGN if "design" in p and p.design else str(p.level)


def is_design(p: Parameters) -> bool:
    """Whether the design factors apply."""
    return level_of(p) == Level.DESIGN


def factor(p: Parameters, name: str) -> float:
    """A design factor's value in force: 1 at any other level."""
    return float(p[name]) if is_design(p) else 1.0


def characteristic_strength(x: Batch, p: Parameters) -> Floats:
    """f_ck. The model declares `FCK_MARGIN`."""
    fck: Floats = x.fc_mpa - p.fck_margin
    x.note(True, f"f_ck = fc_mpa − {p.fck_margin:g} MPa")
    x.not_applicable(fck <= 0, "fc_mpa is no more than fck_margin, which leaves no design strength")
    return step("f_ck", fck, "MPa", "", "characteristic concrete strength")


def concrete_strength(x: Batch, p: Parameters) -> Floats:
    """What stands for f_ck in a nominal value: the mean strength, except in design."""
    return characteristic_strength(x, p) if is_design(p) else x.fc_mpa


def by_fibre(x: Batch, what: str, carbon: float, aramid: float, glass: float) -> Floats:
    """A factor that the code lists by fibre. Any other fibre takes the severest, glass's.

    The model then calls `need_fibre` for the rows whose result the factor affects.
    """
    known, listed = x.known("frp_material"), np.isin(x.frp_material, ("CFRP", "AFRP", "GFRP"))
    x.note(known & ~listed, f"the {what} of glass, since the code lists none for this fibre")
    x.note(~known, f"frp_material is not given, but even the {what} of glass has no effect")
    return np.select([x.frp_material == "CFRP", x.frp_material == "AFRP"], [carbon, aramid], glass)


def need_fibre(x: Batch, p: Parameters, where: ArrayLike) -> None:
    """Require the fibre in design, ``where`` a factor of `by_fibre` affects the result."""
    x.need("frp_material", where=np.logical_and(where, is_design(p)))


def environmental_factor(x: Batch, p: Parameters) -> Floats:
    """ACI's C_E or CNR's η_a, in design. The model declares `EXPOSURE`."""
    if not is_design(p):
        return np.ones(len(x))
    return by_fibre(x, "environmental factor", *_ENVIRONMENT[p.exposure])


def fib14_rupture_factor(x: Batch, p: Parameters) -> Floats:
    """γ_f of fib Bulletin 14, in design. The model declares `APPLICATION`."""
    if not is_design(p):
        return np.ones(len(x))
    return by_fibre(x, "partial factor", *_FIB14_RUPTURE[p.application])

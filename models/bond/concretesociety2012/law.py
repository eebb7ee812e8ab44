"""The anchorage length and partial factors of TR55. N, mm and MPa."""

import numpy as np

from benchdb.adapter import Batch, Floats, step

from ...factors import by_fibre
from ..manufacture import precured


def effective_length(modulus: Floats, thickness: Floats, fctk: Floats) -> Floats:
    """l_t,max."""
    length = 0.7 * np.sqrt(modulus * thickness / fctk)
    return step("l_t", length, "mm", "", "anchorage length")


def partial_factors(x: Batch) -> tuple[Floats, Floats]:
    """What divides the modulus and the rupture strain in design (recalled). Glass is E-glass."""
    x.need("frp_material")
    gamma_m = np.where(precured(x), 1.05, 1.2)
    on_modulus = by_fibre(x, "partial factors", 1.1, 1.1, 1.8) * gamma_m
    on_strain = by_fibre(x, "partial factors", 1.25, 1.35, 1.95) * gamma_m
    return (
        step("γ_mE", on_modulus, meaning="partial factor on the modulus"),
        step("γ_mε", on_strain, meaning="partial factor on the rupture strain"),
    )

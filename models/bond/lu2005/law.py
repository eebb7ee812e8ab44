"""The bond–slip law of Lu, Teng, Ye and Jiang (2005). N, mm and MPa.

As given by Poot Cauich et al. (2019), except f_t from f_c, which is recalled.
"""

import numpy as np

from benchdb.adapter import Batch, Floats, step

from ...concrete import measured_or_derived_fct


def tensile_strength(x: Batch) -> Floats:
    """f_t as reported, else by the authors' own formula. The model declares both strengths."""
    derived = 0.395 * (x.fc_mpa / 0.78) ** 0.55
    return measured_or_derived_fct(x, derived, "from fc_mpa as Lu et al. derive it")


def width_factor(width_ratio: Floats) -> Floats:
    """β_w, from b_f/b."""
    factor = np.sqrt((2.25 - width_ratio) / (1.25 + width_ratio))
    return step("β_w", factor, "", "", "width factor")


def peak_stress(beta_w: Floats, ft: Floats) -> Floats:
    """τ_max."""
    return step("τ_max", 1.5 * beta_w * ft, "MPa", "", "peak bond stress")

"""Nanni, Di Ludovico and Parretti (2004), and the same with Barros and Dias' (2006) constants.

N, mm and MPa. Equation numbers are those of Bianco, Barros and Monti (2006), §3.5.
"""

from dataclasses import replace

import numpy as np

from benchdb.adapter import (
    Batch,
    Floats,
    Level,
    Mask,
    Model,
    Origin,
    Parameters,
    Result,
    Scope,
    step,
)

from . import uniform_bond
from .reinforcement import RANGES, REPORT, SCOPE, read_section


def least_total_length(net_length: Floats, rise: Floats, limit: Floats) -> Floats:
    """L_tot,min (Eq. 3.69, 3.70 and 3.72), where ``rise`` is s_f/(cos β + sin β).

    From each end of the crack the bond lengths grow by one rise a strip, up to ``limit``.
    """
    count = step("N_eff", np.floor(net_length / rise), "", "3.72", "strips that cross the crack")
    lower_half = count // 2
    from_below = _capped_series(rise, rise, lower_half, limit)
    from_above = _capped_series(net_length - count * rise, rise, count - lower_half, limit)
    return np.maximum(from_below + from_above, 0)


def _capped_series(first: Floats, rise: Floats, count: Floats, cap: Floats) -> Floats:
    """The sum of min(first + j·rise, cap) for j from 0 to count − 1."""
    below = np.clip(np.ceil((cap - first) / rise), 0, count)
    return np.asarray(below * (first + rise * (below - 1) / 2) + (count - below) * cap)


def compute(x: Batch, p: Parameters) -> Result:
    """V_f (Eq. 3.68)."""
    section = read_section(x)
    x.extrapolated(
        section.is_rod, "the formula is for rectangular bars: the rod's area and perimeter stand in"
    )
    angle = np.radians(x.frp_angle_deg)
    net_length = uniform_bond.read_net_height(x, p) / np.sin(angle)
    step("l_net", net_length, "mm", "3.71", "net length of a strip")
    rise = x.frp_spacing_mm / (np.cos(angle) + np.sin(angle))
    limit = uniform_bond.limit_length(x, section, p.bond_strength_mpa, p.strain_limit)
    total = least_total_length(net_length, rise, limit)
    step("L_tot,min", total, "mm", "3.69", "least total bond length")

    # No strip is longer than the net length, so that cap leaves the bond lengths as they are.
    limited = total < least_total_length(net_length, rise, net_length) * (1 - 1e-9)
    uniform_bond.check_rupture(x, p.strain_limit, limited)
    missed = total < 1e-9 * net_length
    shear = uniform_bond.shear(x, p, section, p.bond_strength_mpa, np.where(missed, 0, total))
    uniform_bond.check_total_force(x, section, shear)
    return Result(
        step("V_f", shear, "N", "3.68", "shear that the FRP carries") / 1000,
        mode=np.select([missed, limited], ["crack misses the frp", "strain limit"], "debonding"),
        details={"total_length_mm": total, "limit_length_mm": limit},
    )


def _along_the_crack(x: Batch) -> Mask:
    return np.asarray(x.frp_angle_deg >= 135)


NANNI = Model(
    id="nanni2004-shear",
    kind="shear",
    compute=compute,
    version="2",
    title="Nanni et al. 2004",
    citation="Nanni, A., Di Ludovico, M. and Parretti, R. (2004). Shear strengthening of a PC "
    "bridge girder with NSM CFRP rectangular bars. Advances in Structural Engineering 7(4). "
    f"As given in {REPORT}, §3.5.",
    required=uniform_bond.REQUIRED,
    optional=uniform_bond.OPTIONAL,
    scope=(*SCOPE, Scope("FRP at 135° or more does not bridge a 45° crack", _along_the_crack)),
    ranges=RANGES,
    parameters=(
        *uniform_bond.bond_parameters(
            uniform_bond.ROD_BOND_STRENGTH, uniform_bond.ROD_STRAIN_LIMIT
        ),
        *uniform_bond.PARAMETERS,
    ),
    equations=(
        r"V_f = 4(a_f + b_f)\,\tau_b \sum_{i=1}^{N_{eff}} L_{fi}",
        r"L_{fi} = \min\left\{\frac{i\,s_f}{\cos\beta + \sin\beta};\ "
        r"l_{net} - \frac{i\,s_f}{\cos\beta + \sin\beta};\ l_{max}\right\}",
        r"l_{net} = \frac{h_w - 2c}{\sin\beta}, \quad "
        r"N_{eff} = \left\lfloor \frac{(h_w - 2c)(1 + \cot\beta)}{s_f} \right\rfloor",
        r"l_{max} = \frac{\varepsilon_{fe}}{2}\,\frac{a_f b_f}{a_f + b_f}\,\frac{E_f}{\tau_b}",
    ),
    assumptions=uniform_bond.ASSUMPTIONS,
    level=Level.NOMINAL,
    origin=Origin.REPORT,
    checks=__file__,
    verified_against="The report prints no values. Tests check each branch against separate "
    "arithmetic, and random beams against Eq. 3.68 to 3.73 summed strip by strip.",
    sensitive_to={"assumed cover": "cover_mm"},
)

BARROS_DIAS = replace(
    NANNI.with_parameters(
        {
            "bond_strength_mpa": uniform_bond.STRIP_BOND_STRENGTH,
            "strain_limit": uniform_bond.STRIP_STRAIN_LIMIT,
        }
    ),
    id="barrosdias2006-shear",
    title="Barros and Dias 2006",
    citation="Barros, J.A.O. and Dias, S.J.E. (2006). Near surface mounted CFRP laminates for "
    "shear strengthening of concrete beams. Cement and Concrete Composites 28(3), 276-292. "
    f"As given in {REPORT}, §3.5.",
    fitted_on=("bianco2006-bond",),
)

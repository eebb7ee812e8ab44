"""Screening rules that compare a test's measured result with its physical bounds.

There is one function for each kind of test. `physical_bounds.py` has the formulas and symbols.
"""

from collections.abc import Iterator

import pandas as pd

from benchdb.quality import physical_bounds
from benchdb.quality.flags import Finding, flag_rows

_STRONGEST_FIBRE_MPA = 7000
_LOW_SHARE, _IMPOSSIBLE_SHARE = 0.8, 0.25  # of the unstrengthened capacity M_0
_FLEXURAL_MODES = ("ic-debonding", "frp-rupture", "concrete-crushing", "flexure")


def bond(tests: pd.DataFrame) -> Iterator[Finding]:
    """Flag a bond load P (kN) that the strip, or the concrete under it, could not carry.

    - P > A_f f_fu is ``suspect``, and P > 1.1 A_f f_fu is ``bound``. An unknown f_fu is 7,000 MPa.
    - For externally bonded FRP, a mean bond stress P/(b_f L_b) > f_c (MPa) is ``bound``. b_f and
      L_b are the bonded width and length.
    """
    load, reported = tests["load_kn"], tests["frp_strength_mpa"]
    strength = physical_bounds.frp_section(tests) * reported.fillna(_STRONGEST_FIBRE_MPA) / 1e3
    broken = load > physical_bounds.STRENGTH_ALLOWANCE * strength
    values = {
        "load": load,
        "strength": strength,
        "basis": reported.notna().map({True: "", False: " even with the strongest fibre"}),
    }
    message = "The load, {load:.4g} kN, is above the strip's strength{basis}, {strength:.4g} kN."
    yield from flag_rows(broken, "above-strip-strength", "bound", "load_kn", message, **values)
    marginal = (load > strength) & ~broken
    yield from flag_rows(marginal, "above-strip-strength", "suspect", "load_kn", message, **values)

    stress = 1e3 * load / (tests["frp_width_mm"] * tests["bond_length_mm"])
    yield from flag_rows(
        (tests["technique"] == "EB") & (stress > tests["fc_mpa"]),
        "above-concrete-strength",
        "bound",
        "load_kn",
        "The mean bond stress, {stress:.3g} MPa, is above the concrete's compressive strength.",
        stress=stress,
    )


def shear(tests: pd.DataFrame) -> Iterator[Finding]:
    """Flag an FRP shear V_f (kN) that does not fit the total shear V_u or the FRP's strength.

    - V_f > V_u is ``bound``.
    - V_u − V_f < V_min (`physical_bounds.least_concrete_shear`) is ``bound``.
    - V_f > V_f,max (`physical_bounds.greatest_frp_shear`) is ``suspect``.
    """
    share, total = tests["frp_shear_kn"], tests["total_shear_kn"]
    yield from flag_rows(
        share > total,
        "above-total-shear",
        "bound",
        "frp_shear_kn",
        "V_f, {share:.4g} kN, is above the total shear, {total:.4g} kN.",
        share=share,
        total=total,
    )
    least = physical_bounds.least_concrete_shear(tests)
    yield from flag_rows(
        (share <= total) & (total - share < least),
        "reference-too-weak",
        "bound",
        "frp_shear_kn",
        "The total shear less V_f leaves {rest:.3g} kN for the unstrengthened beam, whose "
        "concrete alone would carry more than {least:.3g} kN.",
        rest=total - share,
        least=least,
    )
    # Only suspect: V_f is the difference of two beams, and FRP can also help their concrete.
    most = physical_bounds.greatest_frp_shear(tests)
    yield from flag_rows(
        share > most,
        "above-frp-strength",
        "suspect",
        "frp_shear_kn",
        "V_f, {share:.4g} kN, is above the {most:.4g} kN that breaks all the FRP on a crack.",
        share=share,
        most=most,
    )


def flexure(tests: pd.DataFrame) -> Iterator[Finding]:
    """Flag a moment M (kNm) that is too high for the section, or below its capacity without FRP.

    - M > M_max (`physical_bounds.greatest_moment`) is ``bound``.
    - M < 0.8 M_0 (`physical_bounds.unstrengthened_moment`) is ``suspect``. It is ``bound`` if the
      failure was flexural, or if M < 0.25 M_0.
    """
    moment, most = tests["moment_knm"], physical_bounds.greatest_moment(tests)
    yield from flag_rows(
        moment > most,
        "above-upper-bound",
        "bound",
        "moment_knm",
        "The moment, {moment:.4g} kNm, is above the section's upper bound, {most:.4g} kNm.",
        moment=moment,
        most=most,
    )

    capacity = physical_bounds.unstrengthened_moment(tests)
    share = moment / capacity
    # A plate's end or the web can really fail before the bars yield. Leaving such tests out
    # would hide the results on which models are least safe.
    flexural = tests["failure_mode"].isin(_FLEXURAL_MODES)
    broken = (share < _IMPOSSIBLE_SHARE) | (flexural & (share < _LOW_SHARE))
    code, values = "below-unstrengthened", {"moment": moment, "share": share, "bare": capacity}
    message = (
        "The moment, {moment:.4g} kNm, is only {share:.0%} of the section's capacity without FRP, "
        "{bare:.4g} kNm."
    )
    yield from flag_rows(broken, code, "bound", "moment_knm", message, **values)
    yield from flag_rows(
        (share < _LOW_SHARE) & ~broken, code, "suspect", "moment_knm", message, **values
    )

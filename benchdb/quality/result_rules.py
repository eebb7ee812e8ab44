"""Rules on a test's result: one function for each kind."""

from collections.abc import Iterator

import pandas as pd

from benchdb.quality import physical_bounds
from benchdb.quality.flags import Finding, found

_STRONGEST_FIBRE_MPA = 7000
_WEAK, _HOPELESS = 0.8, 0.25  # shares of the unstrengthened capacity
_FLEXURAL_MODES = ("ic-debonding", "frp-rupture", "concrete-crushing", "flexure")


def bond(tests: pd.DataFrame) -> Iterator[Finding]:
    """A load that the strip, or the concrete under it, could not carry."""
    load, reported = tests["load_kn"], tests["frp_strength_mpa"]
    strength = physical_bounds.frp_section(tests) * reported.fillna(_STRONGEST_FIBRE_MPA) / 1e3
    broken = load > physical_bounds.SCATTER * strength
    values = {
        "load": load,
        "strength": strength,
        "basis": reported.notna().map({True: "", False: " even with the strongest fibre"}),
    }
    message = "The load, {load:.4g} kN, is above the strip's strength{basis}, {strength:.4g} kN."
    yield from found(broken, "above-strip-strength", "bound", "load_kn", message, **values)
    marginal = (load > strength) & ~broken
    yield from found(marginal, "above-strip-strength", "suspect", "load_kn", message, **values)

    stress = 1e3 * load / (tests["frp_width_mm"] * tests["bond_length_mm"])
    yield from found(
        (tests["technique"] == "EB") & (stress > tests["fc_mpa"]),
        "above-concrete-strength",
        "bound",
        "load_kn",
        "The mean bond stress, {stress:.3g} MPa, is above the concrete's compressive strength.",
        stress=stress,
    )


def shear(tests: pd.DataFrame) -> Iterator[Finding]:
    """A V_f that the total shear, or the FRP itself, cannot account for."""
    share, total = tests["frp_shear_kn"], tests["total_shear_kn"]
    yield from found(
        share > total,
        "above-total-shear",
        "bound",
        "frp_shear_kn",
        "V_f, {share:.4g} kN, is above the total shear, {total:.4g} kN.",
        share=share,
        total=total,
    )
    least = physical_bounds.least_concrete_shear(tests)
    yield from found(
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
    yield from found(
        share > most,
        "above-frp-strength",
        "suspect",
        "frp_shear_kn",
        "V_f, {share:.4g} kN, is above the {most:.4g} kN that breaks all the FRP on a crack.",
        share=share,
        most=most,
    )


def flexure(tests: pd.DataFrame) -> Iterator[Finding]:
    """A moment that the section cannot reach, or should have passed without any FRP."""
    moment, most = tests["moment_knm"], physical_bounds.greatest_moment(tests)
    yield from found(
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
    # A plate's end or the web can truly give way before the bars yield. Leaving such tests out
    # would hide the very results that models are least safe on.
    flexural = tests["failure_mode"].isin(_FLEXURAL_MODES)
    broken = (share < _HOPELESS) | (flexural & (share < _WEAK))
    code, values = "below-unstrengthened", {"moment": moment, "share": share, "bare": capacity}
    message = (
        "The moment, {moment:.4g} kNm, is only {share:.0%} of the section's capacity without FRP, "
        "{bare:.4g} kNm."
    )
    yield from found(broken, code, "bound", "moment_knm", message, **values)
    yield from found((share < _WEAK) & ~broken, code, "suspect", "moment_knm", message, **values)

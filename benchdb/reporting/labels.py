"""Plain names and sensible rounding for the columns that the library returns."""

from collections.abc import Sequence

import pandas as pd

from benchdb.fields import CATALOGUE, MEASURED
from benchdb.stats.metrics import BANDS

# Column: its label, and the decimals to show. {unit} is that of the kind's measured value.
_NUMBERS: dict[str, tuple[str, int]] = {
    "rank": ("Rank", 0),
    "n": ("n", 0),
    "mean": ("Mean", 2),
    "median": ("Median", 2),
    "std": ("Std dev.", 2),
    "cov": ("COV", 2),
    "min": ("Min", 2),
    "max": ("Max", 2),
    **{f"p{level:02}": (f"{level} %", 2) for level in (1, 5, 25, 75, 95, 99)},
    "collins_p01": ("Collins 1 %", 2),
    "collins_p99": ("Collins 99 %", 2),
    "demerit_points": ("Demerit points", 0),
    **{band.column: (f"{band.span} (%)", 1) for band in BANDS},
    "coverage": ("Coverage (%)", 0),
    "in_range": ("In range (%)", 0),
    "share": ("Share (%)", 0),
    "measured": ("Measured ({unit})", 1),
    "predicted": ("Predicted ({unit})", 1),
    "stored": ("As tested ({unit})", 1),
    "what_if": ("What if ({unit})", 1),
    "low": ("Low ({unit})", 1),
    "high": ("High ({unit})", 1),
    "ratio": ("Ratio", 2),
    **{
        f"{name}_{end}": (word, decimals)
        for name, decimals in (("mean", 2), ("cov", 2), ("demerit_points", 0), ("difference", 2))
        for end, word in (("low", "from"), ("high", "to"))
    },
    "difference": ("Difference", 2),
    "first": ("First", 2),
    "second": ("Second", 2),
    "a_wins": ("First wins (%)", 0),
    "correlation": ("Rank correlation", 2),
    "change": ("Change in ratio", 2),
    "between": ("Between studies", 3),
    "within": ("Within studies", 3),
    "total": ("Total", 3),
    "between_share": ("Between (% of variance)", 0),
    "lognormal_mean": ("Lognormal mean", 2),
    "lognormal_cov": ("Lognormal COV", 2),
    "b": ("b", 2),
    "k_n": ("k_n", 2),
    "k_dn": ("k_d,n", 2),
    "characteristic_factor": ("Characteristic", 3),
    "design_factor": ("Design", 3),
    "partial_factor": ("γ_M", 2),
    "below_characteristic": ("Below char. (%)", 1),
    "least_squares_below_characteristic": ("Below, least sq. (%)", 1),
    "lognormal_below_characteristic": ("Below, lognormal (%)", 1),
    "below_design": ("Below design (%)", 1),
    "log_error": ("RMS of ln(ratio)", 3),
    **{
        f"{name}_{run}": (f"{label} {when}", decimals)
        for name, label, decimals in (
            ("n", "n", 0),
            ("mean", "Mean", 2),
            ("cov", "COV", 2),
            ("demerit_points", "Points", 0),
        )
        for run, when in (("a", "before"), ("b", "after"))
    },
    "log_std": ("σ of ln", 2),
    "rescaled_points": ("Rescaled", 0),
    "extrapolated_share": ("Extrap. (%)", 0),
    "gain_n": ("Gain n", 0),
    "gain_mean": ("Gain mean", 2),
    "gain_median": ("Gain median", 2),
    "gain_cov": ("Gain COV", 2),
    "rival_points": ("Its points", 0),
    "difference_points_low": ("from", 0),
    "difference_points_high": ("to", 0),
    "rank_low": ("Best rank", 0),
    "rank_high": ("Worst rank", 0),
    "swing": ("Moves the lead by", 1),
    "likely": ("Likely ({unit})", 1),
    "interval_low": ("90 %: from", 1),
    "interval_high": ("to", 1),
    "interval_coverage": ("Held-out coverage (%)", 0),
    "distance": ("Distance", 2),
    "r2": ("R²", 2),
    "rmse": ("RMSE ({unit})", 1),
    "mae": ("MAE ({unit})", 1),
    "mape": ("MAPE (%)", 0),
    "duration_s": ("Duration (s)", 1),
}
_WORDS = {
    "ok": "OK",
    "place": "Rank",
    "left_out_reason": "Why left out",
    "doubtful": "Doubtful cells",
    "decides": "Decides who comes first on",
    "unranked": "Why it is not ranked",
    "wins_on_points": "Beats the baseline on points",
    "wins_on_scatter": "Beats it on scatter",
    "leader": "Fewest points",
    "mode": "Predicted mode",
    "failure_mode": "Observed mode",
    "band": "Collins class",
    "made_at": "Time (UTC)",
    "started_at": "Started (UTC)",
    "checksum": "SHA-256",
    "specimen_id": "Id",
    "table_name": "Table",
}
MEANINGS = {
    "place": "= is tied for first. In brackets, the ranks that the tests allow.",
    "level": "The safety level of the formula. A lower one makes the ratios higher.",
    "demerit_points": "Collins' penalty for unsafe and for wasteful ratios. Fewer are better.",
    "rescaled_points": "Demerit points after one factor, chosen on the other studies.",
    "log_std": "The standard deviation of ln(ratio), which no safety factor changes.",
    "gain_cov": "COV of the ratio on the FRP's gain over the plain beam.",
    "extrapolated_share": "The share of predictions made outside the model's range.",
}
"""What a heading that had to be short stands for."""

PUBLISHED = (
    "label",
    "basis",
    "mean",
    "median",
    "cov",
    "collins_p01",
    "collins_p99",
    "demerit_points",
)
INTERVALS = (
    *("model", "n", "studies"),
    *(name + end for name in ("mean", "cov", "demerit_points") for end in ("", "_low", "_high")),
)
FACTORS = (
    *("model", "n", "lognormal_cov", "correction", "b"),
    *("characteristic_factor", "design_factor", "partial_factor"),
    *("least_squares_below_characteristic", "lognormal_below_characteristic"),
)


def unit_of(kind: str) -> str:
    """The unit in which this kind of test is measured and predicted."""
    return CATALOGUE[MEASURED[kind]].unit


def label_of(column: str, kind: str | None = None) -> str:
    """A column's name for a reader, with its unit."""
    if column in _NUMBERS:
        label = _NUMBERS[column][0]
        return label.format(unit=unit_of(kind)) if kind else label.removesuffix(" ({unit})")
    if column in CATALOGUE and column not in _WORDS:
        return CATALOGUE[column].title
    return _WORDS.get(column) or column[:1].upper() + column[1:].replace("_", " ")


def decimals_of(column: str) -> int | None:
    """How many decimals of a column mean something; None to show what there is."""
    return _NUMBERS[column][1] if column in _NUMBERS else None


def shown_value(column: str, value: object) -> str:
    """One cell as text; a dash if it is unknown."""
    if pd.isna(value):
        return "–"
    if isinstance(value, bool) or (column in CATALOGUE and CATALOGUE[column].type == "boolean"):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:,.{_NUMBERS[column][1]}f}" if column in _NUMBERS else f"{value:.6g}"
    return str(value)


def for_people(
    table: pd.DataFrame, columns: Sequence[str], kind: str | None
) -> tuple[pd.DataFrame, dict[str, int]]:
    """These columns under their labels, and the decimals to print under each label."""
    labels: dict[str, str] = {}
    for column in columns:
        label = label_of(column, kind)
        # "from" and "to" repeat; a space tells them apart and does not show.
        while label in labels:
            label += " "
        labels[label] = column
    decimals = {label: _NUMBERS[c][1] for label, c in labels.items() if c in _NUMBERS}
    return table[list(columns)].set_axis(list(labels), axis="columns"), decimals

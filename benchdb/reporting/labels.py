"""The label, decimals and help of each column, for the terminal, the pages and the reports alike.

A statistic brings these from its `Metric`, and a test's column from its `Field`. The other columns
of the library's tables are declared here.
"""

from collections.abc import Sequence
from typing import NamedTuple

import pandas as pd

from benchdb.fields import CATALOGUE, MEASURED
from benchdb.stats.metrics import METRICS


class Column(NamedTuple):
    """How to show a column. In the label, ``{unit}`` is `unit_of` and ``{result}`` `result_of`."""

    label: str
    decimals: int | None = None
    help: str = ""


_OF_A_SIDE = {"n": "n", "mean": "mean", "cov": "COV", "demerit_points": "points"}
_RESULTS = {"bond": "P", "shear": "V_f", "flexure": "M"}
_COLUMNS = {
    **{name: Column(m.label, m.decimals, m.help) for name, m in METRICS.items()},
    # The ends of a statistic's confidence interval, and its value in each of two runs.
    **{f"{name}_low": Column("from", m.decimals) for name, m in METRICS.items()},
    **{f"{name}_high": Column("to", m.decimals) for name, m in METRICS.items()},
    **{f"{name}_a": Column(f"{m.label} before", m.decimals) for name, m in METRICS.items()},
    **{f"{name}_b": Column(f"{m.label} after", m.decimals) for name, m in METRICS.items()},
    # A statistic on one dataset's tests, and on the others.
    **{
        f"{side}_{name}": Column(f"{side.title()} {label}", METRICS[name].decimals, text)
        for name, label in _OF_A_SIDE.items()
        for side, tests in (("own", "this dataset's tests"), ("rest", "the other tests"))
        for text in [f"On {tests}. {METRICS[name].help}"]
    },
    "own_extrapolated": Column("Own extrap.", 0, "How many of them lie outside the model's range."),
    "rest_extrapolated": Column("Rest extrap.", 0),
    # Leaderboards
    "rank": Column("Rank", 0),
    "place": Column(
        "Rank", help="= is tied for first. In brackets, the ranks that the tests allow."
    ),
    "standing": Column(
        "Against the best",
        help="By a significance test on the studies. For a row with no rank, the reason.",
    ),
    "sensitive_to": Column("Depends on", help="Our assumptions that change its figures strongly."),
    "rank_low": Column("Best rank", 0),
    "rank_high": Column("Worst rank", 0),
    "level": Column("Level", help="The formula's safety level. A lower one raises the ratios."),
    "coverage": Column("Coverage (%)", 0),
    "in_range": Column("In range (%)", 0),
    "extrapolated_share": Column(
        "Extrap. (%)", 0, "The share of predictions made outside the model's range."
    ),
    "ok": Column("OK"),
    "unranked": Column("Why it is not ranked"),
    "rival_points": Column("Its points", 0),
    "difference_points_low": Column("from", 0),
    "difference_points_high": Column("to", 0),
    # Tracks
    "verdict": Column("Answer"),
    "noise_floor": Column("Noise floor", 2),
    "leader": Column("Leader"),
    "wins_on_points": Column("Baseline beaten on points"),
    "wins_on_scatter": Column("Baseline beaten on scatter"),
    "decides": Column("Decides who comes first on"),
    "swing": Column("Moves the lead by", 1),
    "closer": Column("Closer", 0, "The tests on which its midpoint is nearer than the other's."),
    "below": Column("Below range", 0),
    "inside": Column("Inside range", 0),
    "above": Column("Above range", 0),
    "mean_to_low": Column("Test / low end", 2, "The mean of measured over the range's low end."),
    # Single tests
    "measured": Column("Measured {result}", 1),
    "predicted": Column("Predicted {result}", 1),
    "stored": Column("As tested ({unit})", 1),
    "what_if": Column("What if ({unit})", 1),
    "low": Column("Low ({unit})", 1),
    "high": Column("High ({unit})", 1),
    "ratio": Column("Ratio", 2),
    "band": Column("Collins class"),
    "mode": Column("Predicted mode"),
    "failure_mode": Column("Observed mode"),
    "specimen_id": Column("Id"),
    "left_out_reason": Column("Why left out"),
    # Comparisons, trends and scatter
    "a": Column("a", 3),
    "first": Column("First", 3),
    "second": Column("Second", 3),
    "difference": Column("Difference", 3),
    "difference_low": Column("from", 3),
    "difference_high": Column("to", 3),
    "a_wins": Column("First wins (%)", 0),
    "correlation": Column("Rank correlation", 2),
    "slope_low": Column("from"),
    "slope_high": Column("to"),
    "change": Column("Change in ratio", 2),
    "change_low": Column("from", 2),
    "change_high": Column("to", 2),
    "share": Column("Share (%)", 0),
    "between": Column("Between studies", 3),
    "within": Column("Within studies", 3),
    "total": Column("Total", 3),
    "between_share": Column("Between (% of variance)", 0),
    "log_error": Column("RMS of ln(ratio)", 3),
    # Resistance factors
    "lognormal_mean": Column("Lognormal mean", 2),
    "lognormal_cov": Column("Lognormal COV", 2),
    "b": Column("b", 3),
    "k_n": Column("k_n", 2),
    "k_dn": Column("k_d,n", 2),
    "characteristic_factor": Column("Char. factor", 3, "The factor for the 5 % fractile."),
    "safer_characteristic_factor": Column(
        "Safer char.", 3, "The lower of the two corrections' characteristic factors."
    ),
    "design_factor": Column("Design factor", 3),
    "partial_factor": Column("γ_M", 2),
    "below_characteristic": Column("Below char. (%)", 1),
    "least_squares_below_characteristic": Column("Least sq. (%)", 1),
    "lognormal_below_characteristic": Column("Lognorm. (%)", 1),
    "below_design": Column("Below design (%)", 1),
    # Forecasts
    "likely": Column("Likely {result}", 1),
    "interval_low": Column("90 %: from", 1),
    "interval_high": Column("to", 1),
    "interval_coverage": Column("Held-out coverage (%)", 0),
    "distance": Column("Distance", 2),
    "plain_capacity": Column("Without FRP (kNm)", 1),
    "composite_capacity": Column("Fully composite (kNm)", 1),
    "frp_gain": Column("M_u / M_0", 2, "The fully composite capacity over that without FRP."),
    # Imports and runs
    "doubtful": Column("Doubtful cells"),
    "made_at": Column("Time (UTC)"),
    "started_at": Column("Started (UTC)"),
    "duration_s": Column("Duration (s)", 1),
    "checksum": Column("SHA-256"),
    "table_name": Column("Table"),
}
MEANINGS = {name: column.help for name, column in _COLUMNS.items() if column.help}
"""The help text of each column that has one."""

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
    *("characteristic_factor", "safer_characteristic_factor", "design_factor", "partial_factor"),
    *("least_squares_below_characteristic", "lognormal_below_characteristic"),
)


def unit_of(kind: str) -> str:
    """Return the unit in which this kind of test is measured and predicted."""
    return CATALOGUE[MEASURED[kind]].unit


def result_of(kind: str) -> str:
    """Return the symbol and unit of what this kind of test measures, such as "V_f (kN)"."""
    return f"{_RESULTS[kind]} ({unit_of(kind)})"


def label_of(column: str, kind: str | None = None) -> str:
    """Return a column's heading for a reader. A force or moment gets the unit of the ``kind``."""
    if column in _COLUMNS:
        label = _COLUMNS[column].label
        if not kind:
            return label.replace(" ({unit})", "").replace(" {result}", "")
        return label.format(unit=unit_of(kind), result=result_of(kind))
    if column in CATALOGUE:
        return CATALOGUE[column].title
    return column[:1].upper() + column[1:].replace("_", " ")


def decimals_of(column: str) -> int | None:
    """Return how many decimals of a column to show, or None to show them as they are."""
    return _COLUMNS[column].decimals if column in _COLUMNS else None


def shown_value(column: str, value: object) -> str:
    """Return one cell of a column as text, or a dash if it is unknown."""
    if pd.isna(value):
        return "–"
    if isinstance(value, bool) or (column in CATALOGUE and CATALOGUE[column].type == "boolean"):
        return "yes" if value else "no"
    if isinstance(value, float):
        decimals = decimals_of(column)
        return f"{value:.6g}" if decimals is None else f"{value:,.{decimals}f}"
    return str(value)


def for_people(
    table: pd.DataFrame, columns: Sequence[str], kind: str | None
) -> tuple[pd.DataFrame, dict[str, int]]:
    """Return some columns of a table under their labels, and the decimals for each label."""
    labels: dict[str, str] = {}
    for column in columns:
        label = label_of(column, kind)
        # "from" and "to" occur more than once. An added space keeps them apart and does not show.
        while label in labels:
            label += " "
        labels[label] = column
    decimals = {label: n for label, name in labels.items() if (n := decimals_of(name)) is not None}
    return table[list(columns)].set_axis(list(labels), axis="columns"), decimals

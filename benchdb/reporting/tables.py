"""Analyses laid out for a reader: few columns, short headings, and the caveats underneath."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from benchdb.errors import UsageError, did_you_mean
from benchdb.stats.metrics import BANDS, PERCENTILES
from benchdb.stats.selection.sample import Sample

_RATIOS = ("mean", "median", "std", "cov", "min", "max", "collins_p01", "collins_p99", *PERCENTILES)
_SHARES = ("in_range", "share", "between_share", "below_characteristic", "below_design")
_BELOW = {
    "least_squares_below_characteristic": "least-sq. %",
    "lognormal_below_characteristic": "lognormal %",
}
_WITH_INTERVALS = ("mean", "cov", "demerit_points", "difference", "slope", "change")
_ENDS = ("", "_low", "_high", "_a", "_b")

DECIMALS = {
    **{name + end: 2 for name in (*_RATIOS, "change") for end in _ENDS},
    **dict.fromkeys(("a", "b", "difference", "difference_low", "difference_high"), 3),
    **dict.fromkeys(("ratio", "correlation", "k_n", "k_dn", "partial_factor"), 2),
    **{"demerit_points" + end: 0 for end in _ENDS},
    **dict.fromkeys(("coverage", "a_wins", "extrapolated_share", "rescaled_points"), 0),
    **dict.fromkeys(("log_std", "gain_mean", "gain_median", "gain_cov", "noise_floor"), 2),
    **dict.fromkeys((*_SHARES, *_BELOW, *(band.column for band in BANDS)), 1),
}
_HEADINGS = {
    **{band.column: f"{band.span} %" for band in BANDS},
    **{name: f"{name.replace('_', ' ')} %" for name in (*_SHARES, "coverage", "a_wins")},
    **{name + end: end[1:] for name in _WITH_INTERVALS for end in ("_low", "_high")},
    **_BELOW,
    "lognormal_cov": "lognormal COV",
    "cov": "COV",
    "gain_cov": "gain COV",
    "extrapolated_share": "extrapolated %",
    "r2": "R²",
    "rmse": "RMSE",
    "mae": "MAE",
    "mape": "MAPE %",
    "k_n": "k_n",
    "k_dn": "k_d,n",
}
_SHORT_LABELS = {
    "reproduces published values": "reproduces",
    "checked against a peer": "peer",
    "back-calculated from published values": "back-calc.",
    "characteristic": "char.",
}
_SHORT_HEADINGS = {
    "coverage": "cover. %",
    "characteristic_factor": "char. factor",
    "extrapolated_share": "extr. %",
    "rescaled_points": "resc. points",
}
# The column, the value that earns a model its mark (None for any), the mark, and its meaning.
_MARKS = (
    ("fitted", None, "*", "fitted to some of these tests"),
    ("stale", None, "!", "stale scores"),
    ("origin", "memory", "†", "equations from memory, not checked against their source"),
    ("training", "held out", "+", "trained on other studies"),
    ("training", "self-declared", "#", "held out by its author's own word (self-declared)"),
)


@dataclass(frozen=True, eq=False)
class Display:
    """The arguments of `benchdb.tables.render`."""

    table: pd.DataFrame
    decimals: dict[str, int]
    notes: list[str]


def for_reading(table: pd.DataFrame, columns: Sequence[str], *, stacked: bool = False) -> Display:
    """These columns under plain headings, which ``stacked`` puts on two lines to save width."""
    shown = chosen_columns(table, columns).copy()
    notes = warnings_of(table)
    legend = _mark_models(shown, table) if "model" in shown else []
    if "rank" in shown and "rank_low" in table and "rank_low" not in shown:
        legend += _show_places(shown, table)
    notes = ["; ".join(legend), *notes] if legend else notes
    for name in {"verification", "level"} & set(shown) if stacked else ():
        shown[name] = shown[name].replace(_SHORT_LABELS)
    if "collins_p01" in shown:
        shown["collins_p01"] = shown["collins_p01"].mask(shown["collins_p01"] < 0)

    headings: list[str] = []
    for name in shown.columns:
        heading = _HEADINGS.get(name, name.replace("_", " "))
        if stacked:
            heading = "\n".join(_SHORT_HEADINGS.get(name, heading).rsplit(" ", 1))
        # Decimals go by heading, so a second "low" is told from the first by a space.
        while heading in headings:
            heading = " " + heading
        headings.append(heading)
    decimals = {h: DECIMALS[n] for n, h in zip(shown, headings, strict=True) if n in DECIMALS}
    return Display(shown.set_axis(headings, axis="columns"), decimals, notes)


def _mark_models(shown: pd.DataFrame, table: pd.DataFrame) -> list[str]:
    legend = []
    for column, value, mark, meaning in _MARKS:
        if column in table:
            rows = table[column] == value if value else table[column].astype(bool)
            shown["model"] = shown["model"].mask(rows, shown["model"] + f" {mark}")
            legend += [f"{mark} {meaning}"] if rows.any() else []
    return legend


def _show_places(shown: pd.DataFrame, table: pd.DataFrame) -> list[str]:
    """A rank with its interval, as "2= (1–4)"."""
    if table["rank_low"].isna().all():
        return []
    shown["rank"] = places(table)
    legend = ["in brackets, the ranks that the tests allow"]
    return ["= tied for first", *legend] if shown["rank"].str.contains("=").any() else legend


def places(board: pd.DataFrame) -> list[str]:
    """Each row's rank on a track, with its interval and a mark if it is tied for first."""
    texts = []
    for row in board.to_dict("records"):
        rank, low, high = row["rank"], row["rank_low"], row["rank_high"]
        if pd.isna(low) or low == high:
            texts.append("" if pd.isna(rank) else str(rank))
        else:
            texts.append(f"{rank}{'=' if low == 1 else ''} ({low}–{high})")
    return texts


def chosen_columns(table: pd.DataFrame, columns: Sequence[str]) -> pd.DataFrame:
    """These columns, or an error that suggests what was meant."""
    for name in columns:
        if name not in table:
            hint = did_you_mean(name, table.columns) or f" It has {', '.join(table.columns)}."
            raise UsageError(f"This table has no column {name!r}.{hint}")
    return table[list(dict.fromkeys(columns))]


def warnings_of(table: pd.DataFrame) -> list[str]:
    """Each distinct ``warning``, with the rows that it is about unless that is all of them."""
    if "warning" not in table:
        return []
    about = next(name for name in ("quantity", "model", "criterion") if name in table)
    return [
        str(warning) if len(rows) == len(table) else f"{', '.join(rows[about])}: {warning}"
        for warning, rows in table[table["warning"] != ""].groupby("warning", sort=False)
    ]


def without_ratios(sample: Sample, board: pd.DataFrame, *, plain: bool = False) -> list[str]:
    """For the models of a `leaderboard` that have no ratio, the commonest reason.

    ``plain`` gives titles, and the status alone: a model's own reason names ids and columns.
    """
    totals = board.groupby("model")["n"].sum()
    by_reason: dict[str, list[str]] = {}
    for model in totals.index[totals == 0] if len(sample.rows) else ():
        predictions = sample.scores.predictions[model].take(sample.rows)
        if sample.track and (predictions["status"] == "not_applicable").all():
            continue
        why = predictions["status"].astype("str") + ": " + predictions["reason"]
        if (sample.predicted[model] > 0).any() and sample.selection.common:
            reason = "no test in common"
        elif 2 * why.count() > len(why):
            reason = why.mode()[0]
            reason = reason.partition(":")[0].replace("_", " ") if plain else reason
        else:
            reason = "a prediction of zero, or no measured value"
        by_reason.setdefault(reason, []).append(sample.scores.titles[model] if plain else model)
    comma = "; " if plain else ", "
    return [f"No ratios from {comma.join(names)} ({why})." for why, names in by_reason.items()]

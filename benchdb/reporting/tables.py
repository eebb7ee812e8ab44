"""Tables as text for a reader: a few labelled columns, with marks and warnings underneath."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from benchdb.errors import UsageError, did_you_mean
from benchdb.reporting.labels import for_people
from benchdb.stats.selection.sample import Sample

_LONGEST_ON_ONE_LINE = 5
_SHORT_VALUES = {
    "reproduces published values": "reproduces",
    "checked against a peer": "peer",
    "back-calculated from published values": "back-calc.",
    "characteristic": "char.",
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
    """A table that is ready to print: the arguments of `benchdb._util.table_text.render`."""

    table: pd.DataFrame
    decimals: dict[str, int]
    notes: list[str]


def for_reading(table: pd.DataFrame, columns: Sequence[str], *, stacked: bool = False) -> Display:
    """Lay out some columns of a table for the terminal, Markdown or LaTeX.

    Args:
        table: A table from the library.
        columns: The columns to show.
        stacked: Save width, by putting headings on two lines and shortening some words.
    """
    shown = chosen_columns(table, columns).copy()
    notes = warnings_of(table)
    legend = _mark_models(shown, table) if "model" in shown else []
    if (
        "rank" in shown
        and "rank_low" in table
        and "rank_low" not in shown
        and "standing" not in table
    ):
        legend += _show_places(shown, table)
    notes = ["; ".join(legend), *notes] if legend else notes
    for name in {"verification", "level"} & set(shown) if stacked else ():
        shown[name] = shown[name].replace(_SHORT_VALUES)
    if "collins_p01" in shown:
        shown["collins_p01"] = shown["collins_p01"].mask(shown["collins_p01"] < 0)
    shown, decimals = for_people(shown, list(shown), None)
    if stacked:
        shown = shown.rename(columns=_on_two_lines)
        decimals = {_on_two_lines(label): n for label, n in decimals.items()}
    return Display(shown, decimals, notes)


def _on_two_lines(label: str) -> str:
    """Break a long heading at the space that makes it narrowest."""
    spaces = [at for at, letter in enumerate(label.rstrip()) if letter == " "]
    if len(label) <= _LONGEST_ON_ONE_LINE or not spaces:
        return label
    at = min(spaces, key=lambda at: max(at, len(label) - at - 1))
    return f"{label[:at]}\n{label[at + 1 :]}"


def _mark_models(shown: pd.DataFrame, table: pd.DataFrame) -> list[str]:
    """Add footnote marks to the models' names in ``shown``, and return their legend."""
    legend = []
    for column, value, mark, meaning in _MARKS:
        if column in table:
            rows = table[column] == value if value else table[column].astype(bool)
            if column == "training" and "baseline" in table:
                rows &= ~table["baseline"]
            shown["model"] = shown["model"].mask(rows, shown["model"] + f" {mark}")
            legend += [f"{mark} {meaning}"] if rows.any() else []
    return legend


def _show_places(shown: pd.DataFrame, table: pd.DataFrame) -> list[str]:
    """A rank with its interval, as "2= (1–4)"."""
    if table["rank_low"].isna().all():
        return []
    shown["rank"] = places(table)
    tied_for_first = ((table["rank_low"] == 1) & (table["rank_high"] > 1)).any()
    legend = ["in brackets, the ranks that the tests allow"]
    return ["= tied for first", *legend] if tied_for_first else legend


def places(board: pd.DataFrame) -> list[str]:
    """Return each row's rank on a track as text, such as "2, about as good".

    A track with earlier methods has no ``standing``. It gives the rank's interval, as "2= (1–4)".
    """
    texts = []
    for row in board.to_dict("records"):
        rank, low, high = row["rank"], row["rank_low"], row["rank_high"]
        if "standing" in row and pd.notna(rank):
            texts.append(f"{rank}, {row['standing']}" if row["standing"] else str(rank))
        elif pd.isna(low) or low == high:
            texts.append("" if pd.isna(rank) else str(rank))
        else:
            texts.append(f"{rank}{'=' if low == 1 else ''} ({low}–{high})")
    return texts


def chosen_columns(table: pd.DataFrame, columns: Sequence[str]) -> pd.DataFrame:
    """Return these columns of a table, or raise an error that suggests what was meant."""
    for name in columns:
        if name not in table:
            hint = did_you_mean(name, table.columns) or f" It has {', '.join(table.columns)}."
            raise UsageError(f"This table has no column {name!r}.{hint}")
    return table[list(dict.fromkeys(columns))]


def warnings_of(table: pd.DataFrame) -> list[str]:
    """Return each distinct ``warning``, with the rows that it is about unless that is all."""
    if "warning" not in table:
        return []
    about = next(name for name in ("quantity", "model", "criterion") if name in table)
    return [
        str(warning) if len(rows) == len(table) else f"{', '.join(rows[about].unique())}: {warning}"
        for warning, rows in table[table["warning"] != ""].groupby("warning", sort=False)
    ]


def without_ratios(sample: Sample, board: pd.DataFrame, *, plain: bool = False) -> list[str]:
    """Say why some models of a leaderboard have no ratio, giving each one's commonest reason.

    Args:
        sample: The selected tests.
        board: Their leaderboard.
        plain: Write for a page: give titles, and only the status, as a reason names columns.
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

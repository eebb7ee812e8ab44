"""Statistics as publications print them: beside ours, and never ranked with them."""

import pandas as pd

from benchdb import stats
from benchdb.reporting import charts
from benchdb.reporting.labels import PUBLISHED
from benchdb.storage.schema import PUBLISHED_FIGURES

from .. import blocks
from ..filters import View

_CAVEAT = "These are other tests than ours, so the rows are not part of the ranking."


def results(view: View, *, headline: bool = True) -> pd.DataFrame:
    """The published rows for this kind of test."""
    return view.store.remember(
        ("published", view.kind, headline),
        lambda: view.store.bench.published(view.kind, headline=headline),
    )


def show_headline(view: View) -> None:
    """Each published model's result on the publication's whole sample, if there is any."""
    printed = results(view)
    if not printed.empty:
        caption = [_sources(printed), _CAVEAT]
        blocks.table("Published results", "published", printed, PUBLISHED, caption=caption)


def show(view: View) -> None:
    """Every published table, and its bands beside ours."""
    show_headline(view)
    printed = results(view)
    board = view.remember("board", stats.leaderboard)
    ours = board[(board["n"] > 0) & board["model"].isin(printed["model"])]
    rows = [
        ours.assign(row=[f"{r.title}, on our {r.n:,} tests" for r in ours.itertuples()]),
        printed.assign(row=printed["label"] + ", " + printed["basis"]),
    ]
    chart = charts.collins_bands(pd.concat(rows), row="row")
    blocks.figure("Collins bands, ours and as published", "published-bands", chart, _CAVEAT)
    every_row = results(view, headline=False)
    columns = [
        "table_name",
        "label",
        "subset",
        "basis",
        *dict.fromkeys([*PUBLISHED[2:], *PUBLISHED_FIGURES]),
        "note",
    ]
    caption = [_sources(every_row), _CAVEAT]
    blocks.table("Every published row", "published-tables", every_row, columns, caption=caption)


def _sources(printed: pd.DataFrame) -> str:
    return f"From {'; '.join(printed['publication'].unique())}."

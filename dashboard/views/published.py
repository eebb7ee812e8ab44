"""Statistics as publications print them: beside ours, and never ranked with them."""

import pandas as pd
import streamlit as st

from benchdb import stats
from benchdb.reporting import charts
from benchdb.reporting.labels import PUBLISHED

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
    printed = results(view)
    board = view.remember("board", stats.leaderboard)
    ours = board[(board["n"] > 0) & board["model"].isin(printed["model"])]
    rows = [
        ours.assign(row=[f"{r.title}, on our {r.n:,} tests" for r in ours.itertuples()]),
        printed.assign(row=printed["label"] + ", " + printed["basis"]),
    ]
    chart = charts.collins_bands(pd.concat(rows), row="row")
    blocks.figure("Collins bands, ours and as published", "published-bands", chart, _CAVEAT)
    show_headline(view)
    every_row = results(view, headline=False)
    columns = ["table_name", "label", "subset", *PUBLISHED[1:]]
    caption = [_sources(every_row), _CAVEAT, "The CSV file has the other figures, and notes."]
    with st.expander("By failure mode, and other subsets"):
        blocks.table(
            "Every published row",
            "published-tables",
            every_row,
            columns,
            caption=caption,
            wrap=True,
        )


def _sources(printed: pd.DataFrame) -> str:
    return f"From {'; '.join(printed['publication'].unique())}."

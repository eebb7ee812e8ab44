"""Tracks: a card for each question, with what the tests say to it.

It is the first page, so it draws with HTML alone: no chart or table library has to load.
"""

from collections.abc import Mapping
from html import escape
from typing import Any

import pandas as pd
import streamlit as st

from benchdb.adapter.learner import SELF_DECLARED
from benchdb.reporting.labels import label_of, shown_value
from benchdb.reporting.leaderboard_layout import featured, with_standings
from benchdb.reporting.track_report import TrackReport
from benchdb.reporting.wording import reservations
from benchdb.stats import BANDS

from .. import address, filters, text
from ..filters import View
from ..store import Store
from . import guidance

_MOST_ROWS = 5
# A leaderboard has some eighty columns, and pandas is slow to carry them through each step.
_ON_A_CARD = (
    *("model", "title", "n", "rank", "baseline", "standing", "unranked_code", "demerit_points"),
    *("origin", "sensitive_to", "warning", "training", *(band.column for band in BANDS)),
)


def show(view: View) -> None:
    """Draw the page."""
    with st.container(horizontal=True, vertical_alignment="center"):
        text.title("Tracks", beside="One question each, on one fixed set of tests.")
        st.button(
            "How do my tests compare?",
            on_click=filters.open_dataset,
            args=["", view.kind],
            type="primary",
        )
        st.button("Choose your own tests", on_click=filters.open_track, type="tertiary")
    reports, drawn = cards(view.store, view.selection.run, checked=view.selection.checked)
    guidance.warn_if_any_stale(view, reports)
    if not any(report.n for report in reports):
        if view.selection.checked:
            guidance.name_the_filters(["checked"])
            return
        text.notice("No track has tests yet. Upload yours, or fetch public ones.")
        guidance.ways_to_add_tests()
    st.html(legend("Fewer demerit points are better."))
    with st.container(key="cards"):
        for report, card in zip(reports, drawn, strict=True):
            with st.container(border=True, gap="xsmall", height="stretch"):
                st.html(card)
                st.button(
                    "Open the leaderboard",
                    key=f"open-{report.track.id}",
                    on_click=filters.open_track,
                    args=[report.track],
                )
    if len({bool(report.n) for report in reports}) > 1 and not view.selection.checked:
        st.button(
            "Fetch public tests", on_click=lambda: address.go("data", view="add", show="sources")
        )


def cards(
    store: Store, run: int | None = None, *, checked: bool = False
) -> tuple[list[TrackReport], list[str]]:
    """Each track's report, and its card."""

    def compute() -> tuple[list[TrackReport], list[str]]:
        reports = store.track_reports(run, checked=checked)
        return reports, [_card(report) for report in reports]

    return store.remember(("cards", run, checked), compute)


def size_of(report: TrackReport) -> str:
    """How much evidence a track holds."""
    if not report.n:
        return "No tests"
    tests = f"{report.n:,} test{'s' * (report.n != 1)}"
    size = f"{tests}, {report.studies:,} stud{'y' if report.studies == 1 else 'ies'}"
    return f"{size}; {report.waiting:,} waiting for scores" if report.waiting else size


def caveats_of(report: TrackReport) -> str:
    """Return the HTML of a track's further caveats, as a list that opens on a click."""
    items = "".join(f"<li>{escape(caveat)}</li>" for caveat in report.caveats)
    summary = f"<summary>More caveats ({len(report.caveats)})</summary>"
    listed = f'<details class="caveats">{summary}<ul class="bullets">{items}</ul></details>'
    return listed if items else "<span></span>"


def _card(report: TrackReport) -> str:
    board = with_standings(
        report.board.filter(list(dict.fromkeys([*_ON_A_CARD, report.ranked_by])))
    )
    # With no model to rank, those that predict every test are still worth seeing.
    is_listed = board["rank"].notna() | board["baseline"] | (not report.leaders)
    listed = board[is_listed & (board["n"] == max(report.n, 1))]
    listed = listed[~listed["baseline"] | (listed["model"] == report.baseline)]
    pair = report.track.head_to_head
    always = pair.names if pair else ()
    shown = featured(listed.assign(current_code=False), _MOST_ROWS, always=always)
    figures = list(dict.fromkeys([report.ranked_by, "demerit_points"]))
    rows = "".join(
        _row(row, figures, row["model"] in report.leaders) for row in shown.to_dict("records")
    )
    heads = "".join(f"<b>{label_of(name)}</b>" for name in figures)
    head = f'<div class="head"><span></span><span></span><span>Tests by ratio</span>{heads}</div>'
    chart = f'<div class="places figures-{len(figures)}">{head}{rows}</div>' if rows else ""
    return (
        f'<div class="card"><header><h3>{escape(report.track.title)}</h3>'
        f"<span>{size_of(report)}</span></header>"
        f'<p class="small">{escape(report.track.question)}</p>'
        f'<p class="verdict">{escape(report.verdict)}</p>{chart}{caveats_of(report)}</div>'
    )


def _row(row: Mapping[Any, Any], figures: list[str], leads: bool) -> str:
    bands = "".join(
        f'<i class="band-{n}" style="width:{share:.1f}%" title="{share:.0f} %"></i>'
        for n, band in enumerate(BANDS)
        if (share := row[band.column])
    )
    remarks = [
        "" if row["baseline"] else row.get("standing"),
        *reservations(row),
        row["warning"] and "may have seen the studies",
        row["training"] == SELF_DECLARED and "self-declared",
    ]
    said = ", ".join(dict.fromkeys(filter(None, remarks)))
    role = "baseline" if row["baseline"] else "leader" if leads else ""
    numbers = "".join(f"<b>{shown_value(name, row[name])}</b>" for name in figures)
    return (
        f'<div class="{role}"><span>{"" if pd.isna(row["rank"]) else row["rank"]}</span>'
        f"<span>{escape(row['title'])} <small>{escape(said)}</small></span>"
        f'<span class="bands">{bands}</span>{numbers}</div>'
    )


def legend(remark: str) -> str:
    """The HTML of the colours of Collins' bands, with a remark of ours."""
    keys = "".join(
        f'<span><i class="band-{n}"></i>{escape(band.span)}</span>' for n, band in enumerate(BANDS)
    )
    said = f"Measured / predicted, from unsafe to wasteful: {keys} {remark}"
    return f'<p class="small legend">{said}</p>'

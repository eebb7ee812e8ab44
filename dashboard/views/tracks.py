"""Tracks: a card for each question, with what the tests say to it.

It is the first page, so it draws with HTML alone: no chart or table library has to load.
"""

from html import escape

import pandas as pd
import streamlit as st

from benchdb.reporting.leaderboard_layout import featured
from benchdb.reporting.tables import places
from benchdb.reporting.track_report import TrackReport
from benchdb.stats import BANDS

from .. import address, filters, text
from ..filters import View
from ..store import Store
from . import guidance

_MOST_ROWS = 5


def show(view: View) -> None:
    """Draw the page."""
    with st.container(horizontal=True, vertical_alignment="center"):
        text.title("Tracks", beside="One question each, on one fixed set of tests.")
        st.button("Choose your own tests", on_click=filters.open_track, type="tertiary")
    reports, drawn = cards(view.store, view.selection.run, checked=view.selection.checked)
    guidance.warn_if_any_stale(view, reports)
    if not any(report.n for report in reports):
        text.notice("No track has tests yet. Upload yours, or fetch public ones.")
        guidance.ways_to_add_tests()
    st.html(_legend())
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
    if any(not report.n for report in reports) and any(report.n for report in reports):
        st.button("Fetch public tests", on_click=lambda: address.go("data", view="sources"))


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
    return f"{tests}, {report.studies:,} stud{'y' if report.studies == 1 else 'ies'}"


def _card(report: TrackReport) -> str:
    board = report.board
    ranked = board[board["rank"].notna()]
    # With no model to rank, those that predict every test are still worth seeing.
    listed = ranked if report.leaders else board[board["n"] == max(report.n, 1)]
    shown = featured(listed.assign(place=places(listed), current_code=False), _MOST_ROWS)
    rows = "".join(_row(row, row["model"] in report.leaders) for _, row in shown.iterrows())
    heads = "<span>Rank</span><span></span><span>Tests by ratio</span><b>Points</b>"
    chart = f'<div class="places"><div class="head">{heads}</div>{rows}</div>' if rows else ""
    foot = [f"Models and baselines in all: {(board['n'] > 0).sum()}."] if rows else []
    if pd.notna(report.noise_floor):
        foot.append(f"Replicates scatter by {report.noise_floor:.2f} in ln(ratio).")
    if report.n:
        foot.append(f"Checked against their papers: {report.checked_share:.0f} %.")
    return (
        f'<div class="card"><header><h3>{escape(report.track.title)}</h3>'
        f"<span>{size_of(report)}</span></header>"
        f'<p class="small">{escape(report.track.question)}</p>'
        f'<p class="verdict">{escape(report.verdict)}</p>{chart}'
        f'<p class="small">{" ".join(foot)}</p></div>'
    )


def _row(row: pd.Series, leads: bool) -> str:
    bands = "".join(
        f'<i class="band-{n}" style="width:{share:.1f}%" title="{share:.0f} %"></i>'
        for n, band in enumerate(BANDS)
        if (share := row[band.column])
    )
    role = "baseline" if row["baseline"] else "leader" if leads else ""
    title = escape(row["title"])
    return (
        f'<div class="{role}"><span>{row["place"] or "–"}</span>'
        f'<span title="{title}">{title}</span>'
        f'<span class="bands">{bands}</span><b>{row["demerit_points"]:.0f}</b></div>'
    )


def _legend() -> str:
    keys = "".join(
        f'<span><i class="band-{n}"></i>{escape(band.span)}</span>' for n, band in enumerate(BANDS)
    )
    return (
        f'<p class="small legend">Measured / predicted, from unsafe to wasteful: {keys} Fewer '
        "demerit points are better. = is tied for first; in brackets, the ranks that the tests "
        "allow.</p>"
    )

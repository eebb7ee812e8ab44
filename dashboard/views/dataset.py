"""My tests: how one dataset's tests compare with each model, and with the other tests."""

from functools import partial

import pandas as pd
import streamlit as st

from benchdb._util.table_files import to_bytes
from benchdb.reporting.charts.style import BAND_COLOURS, BAND_INKS
from benchdb.reporting.my_tests import (
    COLUMNS,
    RATIO_MARKS,
    MyTests,
    fitting_selection,
    my_tests,
    ratio_text,
)
from benchdb.reporting.notes import caption_of
from benchdb.reporting.wording import titled
from benchdb.stats import Selection
from benchdb.stats.highlight import tracks_for

from .. import address, blocks, downloads, text
from ..filters import View
from . import guidance, ratio_figures, tracks

_NO_TRACK = "none"
_MOST_DRAWN = 8
_FIGURES = {name: ratio_figures.TITLES[name] for name in ("scatter", "ratios", "bands")}


def show(view: View) -> None:
    """Draw the page."""
    if not view.selection.datasets:
        text.title("My tests")
        text.notice(
            "Import your own tests to see how each model predicts them, beside the tests that are "
            "held here. Or choose any dataset in the sidebar."
        )
        st.button("Upload tests", on_click=lambda: address.go("data", view="add"), type="primary")
        return
    [name] = view.selection.datasets
    with st.container(horizontal=True, vertical_alignment="center"):
        text.title(name, beside="Measured / predicted. Above 1 is safe.", tags=[view.kind])
        selection = _choose_the_rest(view, name)
    mine = view.store.remember(
        ("my tests", name, selection), partial(my_tests, view.scores, name, selection)
    )
    view = View(view.store, mine.sample.selection)
    text.use_titles({**text.titles(), **mine.sample.scores.titles})
    downloads.cite(partial(view.store.bench.bibtex, mine))
    text.notice(mine.summary)
    guidance.say_what_is_hidden(mine.hidden, {"others": "1"})
    guidance.warn_if_stale(view)
    models = mine.models
    if st.query_params.get("others"):
        with st.sidebar:
            address.switch("Models for another technique", "others")
        models = mine.board[mine.board["role"] != "not applicable"]
    real = models[~models["baseline"].astype(bool)]
    if mine.ratios["band"][mine.ratios["model"].isin(real["model"])].isna().all():
        text.notice("No model gives a ratio for these tests yet.", "warning")
    else:
        _ratios(mine, real)
    if real["own_n"].any():
        _statistics(mine, models)
    _limits(mine)
    _figure(view, mine, models)


def _choose_the_rest(view: View, name: str) -> Selection:
    """Offer the tracks that take some of the tests. The one that fits best is the default."""

    def find() -> tuple[pd.DataFrame, Selection]:
        return tracks_for(view.scores, name), fitting_selection(view.scores, name)

    taking, fitting = view.store.remember(("tracks for", view.selection), find)
    options = {row.track: f"Beside the track {row.title}" for row in taking.itertuples()}
    options[_NO_TRACK] = f"Beside all {view.kind} tests of its technique"
    chosen = address.one_of(
        st.selectbox,
        "Compare with",
        "among",
        options,
        default=fitting.track or _NO_TRACK,
        label_visibility="collapsed",
        width=380,
    )
    track = None if chosen == _NO_TRACK else chosen
    return Selection(view.kind, track=track, run=view.selection.run)


def _ratios(mine: MyTests, models: pd.DataFrame) -> None:
    """A row for each model and a column for each specimen, as many at a time as fit the page."""
    names = titled(models, text.titles())["model"]
    tests = mine.specimens.dropna(subset="measured")
    parts = blocks.pages_of_columns(names, list(tests["specimen"]))
    pages = {
        str(n): f"Specimens {part.start + 1:,} to {part.stop:,} of {len(tests):,}"
        for n, part in enumerate(parts, 1)
    }
    tests = tests.take(parts[int(address.read("part", list(pages))) - 1])
    ids = tests["specimen_id"].tolist()

    cells = mine.ratios[mine.ratios["specimen_id"].isin(ids)]
    cells = cells.assign(
        words=list(map(ratio_text, cells.to_dict("records"))),
        paint=[
            f"background-color: {BAND_COLOURS[n]}; color: {BAND_INKS[n]}" if n >= 0 else ""
            for n in cells["band"].cat.codes
        ],
    ).set_index(["model", "specimen_id"])
    words, paint = (
        cells[part].unstack().reindex(index=models["model"], columns=ids).rename(columns=str)
        for part in ("words", "paint")
    )
    words.insert(0, "model", names.to_numpy())
    columns = {
        str(row["specimen_id"]): st.column_config.Column(row["specimen"], alignment="right")
        for row in tests.to_dict("records")
    }
    key = f"ratios-{hash((*ids, *models['model']))}"

    def open_sheet() -> None:
        for row, column in st.session_state[key]["selection"]["cells"]:
            focus = models["model"].iloc[row]
            if column == "model":
                address.go("model", focus=focus, extrapolated="1")
            else:
                address.go("specimen", focus=focus, specimen=column)

    def turn_pages() -> None:
        if len(pages) > 1:
            address.one_of(
                st.selectbox, "Specimens", "part", pages, label_visibility="collapsed", width=280
            )

    with st.container(gap="xsmall", key="block-my-ratios"):
        files = _ratio_files(mine, words.set_axis(["Model", *tests["specimen"]], axis="columns"))
        blocks.header("Each test, by each model", "my-ratios", files, turn_pages)
        blocks.grid(
            words.style.apply(lambda _: paint, axis=None, subset=list(paint)),
            columns | {"model": blocks.text_column("model", names)},
            key=key,
            on_select=open_sheet,
            selection_mode="single-cell",
        )
        st.html(tracks.legend("Click a ratio for its calculation sheet."))
        text.small(RATIO_MARKS)


def _ratio_files(mine: MyTests, shown: pd.DataFrame) -> downloads.Files:
    """CSV and Excel hold the library's rows. Markdown and LaTeX hold what is ``shown``."""
    caption = f"Measured / predicted for tests of {mine.dataset}."
    for_print = partial(to_bytes, shown, notes=[RATIO_MARKS], caption=caption, label="tab:ratios")
    return {
        "CSV": ("csv", partial(to_bytes, mine.ratios, "csv")),
        "Excel": ("xlsx", partial(to_bytes, mine.ratios, "xlsx")),
        "Markdown": ("md", partial(for_print, "markdown")),
        "LaTeX": ("tex", partial(for_print, "latex")),
    }


def _limits(mine: MyTests) -> None:
    lists = {
        "Inputs that would help": mine.advice(plain=True),
        "Beyond what has been tested": mine.limits(plain=True),
    }
    for heading, sentences in lists.items():
        if sentences:
            with st.container(gap="xsmall"):
                text.heading(heading)
                text.bullets(sentences)


def _statistics(mine: MyTests, models: pd.DataFrame) -> None:
    blocks.table(
        "Each model on these tests, and on the rest",
        "own-and-rest",
        mine.board,
        [name for name in COLUMNS if name != "remarks" or models[name].any()],
        shown=models,
        caption=mine.notes(plain=True),
        in_a_paper=lambda: [
            caption_of(mine.sample, mine.dataset),
            mine.summary,
            " ".join(mine.notes(plain=True)),
        ],
        wrap=True,
    )


def _figure(view: View, mine: MyTests, models: pd.DataFrame) -> None:
    scored = models[models["own_mean"].notna()]
    usual = scored[~scored["baseline"].astype(bool)][:_MOST_DRAWN]
    if usual.empty:
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        name = address.segments("Figure", "chart", _FIGURES)
        drawn = ratio_figures.choose_models(scored, usual)
    ratio_figures.show(view, name, drawn, mine.highlight)

"""A comparison as one HTML page that needs no network, no script and no other file.

The page ends with what its numbers rest on: the files, the model versions and the publications.
"""

from base64 import b64encode
from collections.abc import Sequence
from importlib import resources
from typing import Any

import jinja2
import pandas as pd
import sqlalchemy as sa

from benchdb._util.table_cells import columns_of, is_numeric, rounded_cells
from benchdb._version import __version__
from benchdb.fields import CATALOGUE, MEASURED
from benchdb.reporting import charts
from benchdb.reporting.answer import head_to_head_sentence, range_sentence, total_shear_note
from benchdb.reporting.labels import (
    FACTORS,
    INTERVALS,
    PUBLISHED,
    for_people,
    label_of,
    shown_value,
)
from benchdb.reporting.leaderboard_layout import (
    SPREAD,
    TOTAL_SHEAR,
    annotated,
    for_this_technique,
    head_to_head_table,
    key_columns,
)
from benchdb.reporting.notes import ranking_notes, stale_notes
from benchdb.reporting.tables import warnings_of, without_ratios
from benchdb.reporting.track_report import assess, checks_for_reading
from benchdb.reporting.wording import Titles, in_words, titled
from benchdb.scoring.registry.registry import Registry
from benchdb.sources.published import published_results
from benchdb.stats.confidence_intervals import intervals
from benchdb.stats.demerit_points import BANDS
from benchdb.stats.leaderboards import leaderboard
from benchdb.stats.metrics import DEFAULT_RANKING
from benchdb.stats.resistance_factors import factor_table
from benchdb.stats.selection.apply import load_sample
from benchdb.stats.selection.description import sample_notes
from benchdb.stats.selection.sample import Sample
from benchdb.stats.selection.selection import Selection
from benchdb.stats.tracks.head_to_head import HeadToHead
from benchdb.storage.changes import standing_imports
from benchdb.storage.database import Database
from benchdb.storage.predictions import change_scored_by
from benchdb.storage.rows import read_frame
from benchdb.storage.schema import datasets
from benchdb.storage.specimen_history import models_by_arrival

_BANDS = ("model", *(band.column for band in BANDS))
_GROUP = ("rank", "model", "n", "mean", "median", "cov", "p05", "p95", "demerit_points")
_MOST_POINTS = 20_000


def html_report(
    db: Database,
    selection: Selection,
    *,
    by: str | None = None,
    rank_by: str = DEFAULT_RANKING,
    registry: Registry | None = None,
) -> str:
    """Return the page's HTML.

    Args:
        db: The database.
        selection: The tests and models.
        by: Add a table that is grouped by this column.
        rank_by: The statistic to rank by.
        registry: The installed models. With it, the page says if a model has changed since.
    """
    sample = load_sample(db, selection, registry=registry)
    report = assess(sample) if selection.track else None
    sample = report.sample if report else sample
    board = leaderboard(sample, rank_by=rank_by)
    printed = published_results(db, selection.kind, headline=True)
    context: dict[str, Any] = {
        "version": __version__,
        "title": report.track.title if report else f"{selection.kind.title()} models against tests",
        "report": report,
        "robustness": _table(checks_for_reading(report), titles=sample.scores.titles)
        if report
        else None,
        "measured": CATALOGUE[MEASURED[selection.kind]].title,
        "selection": repr(selection),
        "notes": sample_notes(sample, plain=True),
        "stale": stale_notes(sample, plain=True),
        "cautions": [
            *ranking_notes(board, plain=True),
            *(in_words(each, sample.scores.titles) for each in warnings_of(board)),
            *(report.method if report else ()),
            *without_ratios(sample, board, plain=True),
        ],
        "published": _table(printed, PUBLISHED),
        "publications": printed["publication"].unique().tolist(),
        "datasets": _table(_datasets(db, sample)),
        "files": _table(_imported_files(db, sample)),
        "models": _model_versions(sample),
        "studies": _table(_studies(sample)),
        "left_out": _table(
            sample.left_out_specimens(), ("dataset", "study", "specimen", "reason", "detail")
        ),
    }
    if by:
        groups = leaderboard(sample, by=by, rank_by=rank_by)
        columns = list(dict.fromkeys([by, *_GROUP, *groups["ranked_by"][:1]]))
        context |= {
            "by": label_of(by).lower(),
            "groups": _table(groups[groups["n"] > 0], columns, sample.scores.titles),
        }
    if board["n"].any():
        with db.read() as connection:
            colours = charts.model_colours(models_by_arrival(connection, selection.kind))
        colours |= dict.fromkeys(sample.baselines, charts.GREY)
        scored = board[board["n"] > 0]
        context |= _analyses(sample, scored, rank_by)
        context |= _figures(
            sample, scored if selection.models else for_this_technique(scored), colours
        )
    if report and report.head_to_head:
        context["pair"] = _head_to_head(report.head_to_head, selection.kind)
    source = resources.files(__package__).joinpath("report.html.jinja").read_text(encoding="utf-8")
    environment = jinja2.Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True)
    return environment.from_string(source).render(context)


def _analyses(sample: Sample, board: pd.DataFrame, rank_by: str) -> dict[str, Any]:
    ranks, factors = intervals(sample, rank_by=rank_by), factor_table(sample)
    ranks, factors = ranks[ranks["n"] > 0], factors[factors["n"] > 0]
    titles, board = sample.scores.titles, annotated(board)
    total_note = total_shear_note(board.to_dict("records"))
    return {
        "ranked_by": label_of(board["ranked_by"].iloc[0]),
        "leaderboard": _table(board, key_columns(board), titles),
        "totals": _table(board, TOTAL_SHEAR, titles) if total_note else None,
        "total_note": total_note,
        "spread": _table(board, SPREAD, titles),
        "bands": _table(board, _BANDS, titles),
        "intervals": _table(ranks, INTERVALS, titles),
        "interval_warnings": [in_words(each, titles) for each in warnings_of(ranks)],
        "factors": _table(factors, FACTORS, titles),
        "factor_basis": factors[:1].to_dict("records"),
        "factor_warnings": [in_words(each, titles) for each in warnings_of(factors)],
    }


def _figures(sample: Sample, board: pd.DataFrame, colours: dict[str, str]) -> dict[str, Any]:
    kind, models = sample.selection.kind, board["model"].tolist()
    points, thinned = charts.points_to_draw(sample, models=models, most=_MOST_POINTS)
    figures: dict[str, charts.Figure] = {
        "ratios": charts.ratio_distributions(board, points, colours),
        "bands": charts.collins_bands(board),
        "panels": charts.measured_against_predicted(points, kind, colours, models),
    }
    # As images, so that one figure's ids and styles cannot reach another's.
    images = {
        name: b64encode(charts.to_svg(chart, titles=sample.scores.titles).encode()).decode()
        for name, chart in figures.items()
    }
    return {"images": images, "thinned": thinned}


def _head_to_head(pair: HeadToHead, kind: str) -> dict[str, Any]:
    return {
        "title": pair.title,
        "text": f"{head_to_head_sentence(pair)} {range_sentence(pair)}",
        "table": _table(head_to_head_table(pair)),
        "image": b64encode(charts.to_svg(charts.range_comparison(pair, kind)).encode()).decode(),
    }


def _datasets(db: Database, sample: Sample) -> pd.DataFrame:
    """List the datasets of the selected specimens, with their credit."""
    with db.read() as connection:
        columns = datasets.c["name", "origin", "credit", "licence"]
        about = read_frame(connection, sa.select(*columns))
    sizes = sample.specimens.groupby("dataset").size().rename("specimens").reset_index()
    return sizes.merge(about.rename(columns={"name": "dataset"}), on="dataset")


def _imported_files(db: Database, sample: Sample) -> pd.DataFrame:
    """List the imports into those datasets at the sample's run, with each file's SHA-256."""
    run = sample.scores.last_run if sample.scores.waiting else sample.selection.run
    with db.read() as connection:
        as_of = None if run is None else change_scored_by(connection, run)
        imports = standing_imports(connection, sample.selection.kind, as_of)
    used = set(sample.specimens["dataset"])
    rows = [
        (dataset, change.id, change.source, change.checksum or "none: not read from a file")
        for change in imports
        for dataset in change.summary["datasets"]
        if dataset in used
    ]
    return pd.DataFrame(rows, columns=["dataset", "import", "file", "checksum"])


def _model_versions(sample: Sample) -> list[dict[str, str]]:
    """List each model's declaration, as it was when the model was scored."""
    records = []
    for model in (sample.scores.models[m] for m in sample.models if m not in sample.baselines):
        values = (
            f"{item['name']} = {shown_value('', item['value'])} {item['unit']}".strip()
            for item in model.declaration["parameters"]
        )
        records.append(
            {
                **model.declaration,
                "fingerprint": model.fingerprint,
                "parameters": "; ".join(values),
                "fitted_on": ", ".join(model.declaration["fitted_on"]),
            }
        )
    return records


def _studies(sample: Sample) -> pd.DataFrame:
    """List the studies of the selected specimens, with every citation that their rows give."""
    specimens = sample.specimens[["study", "citation"]].fillna({"study": "unknown", "citation": ""})
    return specimens.groupby(["study", "citation"]).size().rename("specimens").reset_index()


def _table(
    table: pd.DataFrame, columns: Sequence[str] = (), titles: Titles | None = None
) -> dict[str, Any] | None:
    """Return the headings and rounded cells of a table for the template, or None if it is empty."""
    if table.empty:
        return None
    table = titled(table, titles) if titles else table
    labelled, decimals = for_people(table, columns or list(table.columns), None)
    cells = columns_of(labelled)
    shown = map(rounded_cells, cells, map(decimals.get, labelled.columns))
    return {
        "headers": list(labelled.columns),
        "numeric": list(map(is_numeric, cells)),
        "rows": list(zip(*shown, strict=True)),
    }

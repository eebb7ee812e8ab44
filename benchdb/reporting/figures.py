"""The figures of a selection, by name: each with its chart, its data and its caption."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any

import altair as alt
import pandas as pd

from benchdb import stats
from benchdb._util.table_files import write_atomically
from benchdb.errors import BenchdbError, UsageError
from benchdb.reporting import charts
from benchdb.reporting.answer import head_to_head_sentence
from benchdb.reporting.charts.comparison import draws_ranges
from benchdb.reporting.charts.printing import FORMATS, FULL_WIDTH, render
from benchdb.reporting.hidden_models import hidden_models
from benchdb.reporting.labels import label_of
from benchdb.reporting.notes import stale_notes
from benchdb.reporting.tables import warnings_of
from benchdb.reporting.wording import in_words, reservations
from benchdb.stats.demerit_points import BANDS
from benchdb.stats.highlight import SIDES, Highlight
from benchdb.stats.leaderboards import study_table
from benchdb.stats.ranking import Unranked
from benchdb.stats.resistance_factors import factor_table
from benchdb.stats.selection.sample import Sample
from benchdb.stats.tracks.head_to_head import head_to_head

STATISTICS = ("demerit_points", "cov", "mean")
"""What the figure "intervals" can show."""

_MOST_GROUPS = 14
_ROWS_ON_A_PAGE = 35


@dataclass(frozen=True, eq=False)
class PaperFigure:
    """A figure with what belongs to it. Get one from `Bench.figure`.

    Attributes:
        chart: The Altair chart.
        data: The table that it draws.
        caption: What it shows, of which tests, and what could mislead in it.
        titles: What it calls each model, by id.
        width: Its printed width in mm.
        grey: Whether it is printed in greys only.
        notes: What its author should know, such as which models are hidden.

    Example:
        >>> figure = bench.figure("bands", bench.selection(track="nsm-shear"), width=90)
        >>> figure.save("bands.pdf")
        >>> figure.render("svg")[:4]
        b'<svg'
    """

    chart: charts.Figure
    data: pd.DataFrame
    caption: str
    titles: Mapping[str, str] = field(default_factory=dict)
    width: float = FULL_WIDTH
    grey: bool = False
    notes: tuple[str, ...] = ()

    def render(self, file_format: str) -> bytes:
        """Return the content of a "pdf", "svg" or "png" file."""
        return render(self.chart, file_format, width=self.width, grey=self.grey, titles=self.titles)

    def save(self, file: str | PathLike[str]) -> None:
        """Write a file, in the format that its name ends in."""
        write_atomically(file, self.render(_format_of(file)))

    def _repr_svg_(self) -> str:
        return self.render("svg").decode()


def _format_of(file: str | PathLike[str]) -> str:
    """Return the format that a figure's file name ends in, or raise `UsageError`."""
    if (suffix := Path(file).suffix.lower()[1:]) not in FORMATS:
        raise UsageError(f"{file}: end the name in one of .{', .'.join(FORMATS)}.")
    return suffix


@dataclass(frozen=True, eq=False)
class Options:
    """The arguments of `Bench.figure` that only some figures take. None means not given."""

    highlight: str | None = None
    baselines: bool | None = None
    against: str | None = None
    by: str | None = None
    statistic: str | None = None
    specimen: str | int | None = None
    sheet: int | None = None
    planned: Any = None


@dataclass(frozen=True, eq=False)
class Subject:
    """What a figure of a selection is drawn from.

    Attributes:
        sample: The selected tests, with a track's baselines.
        highlight: Which of them are the highlighted dataset's, if there is one.
        published: The main results that publications print for this kind of test.
    """

    sample: Sample
    colours: charts.Colours
    options: Options
    highlight: Highlight | None
    published: pd.DataFrame = field(default_factory=pd.DataFrame)

    @cached_property
    def board(self) -> pd.DataFrame:
        """The leaderboard's rows of the chosen models, with or without ratios.

        Unless some are named, they are the models for the tests' technique.
        """
        sample, named = self.sample, self.sample.selection.models
        board = stats.leaderboard(sample)
        if self.highlight:
            other = board["model"].map(self.highlight.for_another_technique)
        else:
            other = board["unranked_code"] == Unranked.OTHER_TECHNIQUE
        baseline = board["baseline"].astype(bool)
        chosen = board["model"].isin(named) if named else ~other.astype(bool) & ~baseline
        return board[chosen | (baseline & bool(self.options.baselines))]

    @cached_property
    def scored(self) -> pd.DataFrame:
        """The rows of `board` that have ratios."""
        scored = self.board[self.board["mean"].notna()]
        if scored.empty:
            hints = (hidden.with_option for hidden in hidden_models(self.sample))
            raise BenchdbError(" ".join(["No chosen model has a ratio for these tests.", *hints]))
        return scored

    @property
    def models(self) -> list[str]:
        """The ids of the models to draw, the best first."""
        return list(self.scored["model"])

    @property
    def one_by_one(self) -> list[str]:
        """The models of a figure that needs a whole panel for each: those named, or the best."""
        if self.sample.selection.models:
            return self.models
        return [m for i, m in enumerate(self.models) if not i or m in self.sample.baselines]

    def rows_of(self, table: pd.DataFrame) -> pd.DataFrame:
        """Return the rows of a table that are about `models`."""
        return table[table["model"].isin(self.models) & (table["n"] > 0)]

    def points(self, models: list[str], quantity: str | None = None) -> pd.DataFrame:
        """Return every test of these models, with the highlighted ones marked."""
        dataset = self.options.highlight
        return charts.points_to_draw(
            self.sample, models=models, quantity=quantity, most=None, highlight=dataset
        )[0]

    def titles(self, counts: pd.DataFrame | None = None) -> dict[str, str]:
        """Return each model's title, with its number of rows in ``counts`` and any fit to them."""
        titles = {}
        for row in self.board.to_dict("records"):
            remarks = ["fitted"] if row["fitted"] else []
            if counts is not None:
                mine = counts[counts["model"] == row["model"]]
                remarks.insert(
                    0, f"n\u00a0=\u00a0{mine['n'].sum() if 'n' in mine else len(mine):,}"
                )
            titles[row["model"]] = row["title"] + (f" ({', '.join(remarks)})" if remarks else "")
        return titles

    def panels(self, by_model: Mapping[str, alt.LayerChart], counts: pd.DataFrame) -> charts.Figure:
        """Join one chart for each model into a figure, with the model's title over each."""
        titles = self.titles(counts)
        panels = [chart.copy(deep=False) for chart in by_model.values()]
        for model, panel in zip(by_model, panels, strict=True):
            panel.title, panel.params = titles[model], alt.Undefined
        return alt.ConcatChart(concat=panels, columns=1)


def _scatter(of: Subject) -> PaperFigure:
    points = of.points(of.models)
    has_bars = draws_ranges(points)
    return PaperFigure(
        charts.measured_against_predicted(points, of.sample.scores.kind, of.colours, of.models),
        points,
        "Measured against predicted. Tests below the solid line are overpredicted, and the dashed "
        "lines are ratios of 0.85 and 1.30." + " A bar is a predicted range." * has_bars,
        of.titles(points),
    )


def _ratios(of: Subject) -> PaperFigure:
    points = of.points(of.models)
    return PaperFigure(
        charts.ratio_distributions(of.scored, points, of.colours),
        points,
        "Ratios of measured to predicted. The box gives the quartiles and the median of all the "
        "tests, and the ticks the 1, 5, 95 and 99 % fractiles.",
        of.titles(points),
    )


def _bands(of: Subject) -> PaperFigure:
    caption = "Share of the tests in each of Collins' bands of measured / predicted."
    if not of.highlight:
        return PaperFigure(
            charts.collins_bands(of.scored), of.scored, caption, of.titles(of.scored)
        )
    rows, names = [], dict(zip(SIDES, (of.highlight.dataset, "other tests"), strict=True))
    for model in of.models:
        figures = of.highlight.figures(model)
        for side in (side for side in SIDES if figures[f"{side}_n"]):
            row = {name: figures[f"{side}_{name}"] for name in ("n", *(b.column for b in BANDS))}
            remark = f"n\u00a0=\u00a0{row['n']:,}{', fitted' if figures[f'{side}_fitted'] else ''}"
            label = f"{of.sample.scores.titles[model]}: {names[side]} ({remark})"
            rows.append({"model": model, "side": side, "row": label, **row})
    table = pd.DataFrame(rows)
    return PaperFigure(charts.collins_bands(table, row="row"), table, caption)


def _trend(of: Subject) -> PaperFigure:
    against, chosen = of.options.against, ""
    if against is None:
        table = stats.trends(of.sample, of.one_by_one[0])
        if table.empty:
            raise BenchdbError("No input varies among these tests, so there is no trend to draw.")
        # A strong correlation on a handful of tests must not be the one that is drawn.
        against = table["quantity"][table["n"] == table["n"].max()].iloc[0]
        chosen = " The quantity was chosen as the one with the strongest rank correlation."
    points, panels, warnings = of.points(of.one_by_one, against), {}, []
    for model, tests in points.groupby("model", sort=False):
        trend = stats.trend(of.sample, str(model), against)
        panels[str(model)] = charts.trend_chart(tests, trend, of.colours[str(model)])
        warnings.append(trend.figures["warning"])
    if not panels:
        raise BenchdbError(f"None of these tests gives {against}. Choose another quantity.")
    caption = (
        "Ratios of measured to predicted, with their least-squares line. A band is its 95 % "
        f"interval, from resampling whole studies.{chosen}"
    )
    return PaperFigure(
        of.panels(panels, points), points, " ".join([caption, *dict.fromkeys(warnings)])
    )


def _studies(of: Subject) -> PaperFigure:
    tables = {model: study_table(of.sample, model) for model in of.one_by_one}
    panels = {m: charts.study_chart(of.points([m]), t, of.colours[m]) for m, t in tables.items()}
    table = pd.concat(tables.values(), ignore_index=True)
    caption = "Ratios of measured to predicted in each study. The tick is the study's mean."
    return PaperFigure(of.panels(panels, table), table, caption)


def _modes(of: Subject) -> PaperFigure:
    table = stats.mode_table(of.sample, models=of.models)
    naming = [model for model in of.models if model in set(table["model"])]
    if not naming:
        raise BenchdbError("No chosen model names a failure mode for these tests.")
    naming = naming if of.sample.selection.models else naming[:1]
    table = table[table["model"].isin(naming)]
    panels = {m: charts.mode_matrix(table[table["model"] == m], of.colours[m]) for m in naming}
    caption = "Numbers of tests by failure mode, shaded by their share of the observed mode."
    return PaperFigure(of.panels(panels, table), table, caption)


def _intervals(of: Subject) -> PaperFigure:
    statistic = of.options.statistic or STATISTICS[0]
    if statistic not in STATISTICS:
        raise UsageError(f"Intervals are of {', '.join(STATISTICS)}, not {statistic!r}.")
    table = of.rows_of(stats.intervals(of.sample))
    caption = f"{label_of(statistic)}, with 95 % intervals from resampling whole studies."
    chart = charts.interval_chart(table, statistic, of.colours)
    return PaperFigure(chart, table, " ".join([caption, *warnings_of(table)]), of.titles(table))


def _groups(of: Subject) -> PaperFigure:
    table = stats.leaderboard(of.sample, by=of.options.by or "failure_mode")
    by, table = table.columns[0], of.rows_of(table).dropna(subset="mean")
    if (groups := table[by].nunique()) > _MOST_GROUPS:
        raise UsageError(f"{by} makes {groups:,} groups, and a figure holds {_MOST_GROUPS}.")
    caption = f"{label_of(by)}: the mean of measured / predicted in each group, and n in brackets."
    return PaperFigure(charts.group_matrix(table, by), table, caption, of.titles())


def _coverage(of: Subject) -> PaperFigure:
    if of.board.empty or not len(of.sample.rows):
        raise BenchdbError("This selection has no scored tests.")
    caption = "How many specimens each model can score."
    return PaperFigure(charts.coverage_chart(of.board), of.board, caption, of.titles())


def _factors(of: Subject) -> PaperFigure:
    table = of.rows_of(factor_table(of.sample))
    caption = "Factors on the prediction by EN 1990 Annex D, with β = 3.8 and α_R = 0.8."
    chart = charts.factor_chart(table, of.colours)
    return PaperFigure(chart, table, " ".join([caption, *warnings_of(table)]), of.titles(table))


def _head_to_head(of: Subject) -> PaperFigure:
    if not (pair := head_to_head(of.sample)):
        raise BenchdbError("This figure needs the track nsm-shear, with both of its range models.")
    caption = f"{head_to_head_sentence(pair)} A dot is a test, and a bar a predicted range."
    return PaperFigure(charts.range_comparison(pair, of.sample.scores.kind), pair.tests, caption)


def _published(of: Subject) -> PaperFigure:
    if (printed := of.published).empty:
        raise BenchdbError(f"No published results are held for {of.sample.scores.kind} tests.")
    ours = of.scored[of.scored["model"].isin(printed["model"])]
    table = pd.concat(
        [
            ours.assign(row=[f"{row.title}, on our {row.n:,} tests" for row in ours.itertuples()]),
            printed.assign(row=printed["label"] + ", " + printed["basis"]),
        ],
        ignore_index=True,
    )
    sources = "; ".join(printed["publication"].unique())
    caption = f"Collins' bands on our tests, and on other tests as published in {sources}."
    return PaperFigure(charts.collins_bands(table, row="row"), table, caption)


FIGURES: dict[str, tuple[Callable[[Subject], PaperFigure], tuple[str, ...]]] = {
    "scatter": (_scatter, ("baselines", "highlight")),
    "ratios": (_ratios, ("baselines", "highlight")),
    "bands": (_bands, ("baselines", "highlight")),
    "trend": (_trend, ("baselines", "highlight", "against")),
    "studies": (_studies, ("baselines", "highlight")),
    "modes": (_modes, ()),
    "intervals": (_intervals, ("baselines", "statistic")),
    "groups": (_groups, ("baselines", "by")),
    "coverage": (_coverage, ("baselines",)),
    "factors": (_factors, ("baselines",)),
    "head-to-head": (_head_to_head, ()),
    "published": (_published, ()),
}
"""By name: the function that draws a figure, and the `Options` that it takes."""


def draw(name: str, of: Subject) -> PaperFigure:
    """Draw one of the `FIGURES`, and complete its caption with the subset and the caveats."""
    if of.options.baselines and not of.sample.track:
        raise UsageError("Only a track has baselines.")
    figure, sample = FIGURES[name][0](of), of.sample
    titles, drawn = sample.scores.titles, of.board[of.board["model"].isin(figure.data["model"])]
    caption = [figure.caption.strip(), f"Tests: {sample.subset}."]
    if of.highlight and name != "bands":
        caption.append(f"Diamonds are “{of.highlight.dataset}”, and hollow if extrapolated.")
    if drawn["fitted"].any():
        caption.append("A model marked as fitted was fitted to some of these tests.")
    if drawn["zero_predictions"].any() and name in ("scatter", "ratios", "trend"):
        caption.append("Predictions of zero have no ratio, and are not drawn or counted.")
    if drawn["zero_predictions"].any() and name == "bands" and sample.track:
        caption.append("Predictions of zero count in n, and in the highest band.")
    if name in ("ratios", "studies") and (drawn["min"].min() < 0.05 or drawn["max"].max() > 20):
        caption.append("Ratios below 0.05 or above 20 are drawn at the edge.")
    reserved: dict[str, list[str]] = {}
    for row in drawn.to_dict("records"):
        suspect = ["may have seen the answers"] if row["too_close"] or row["warning"] else []
        suspect += ["not held out"] if row["unranked_code"] == Unranked.NOT_HELD_OUT else []
        for remark in (*reservations(row), *suspect):
            reserved.setdefault(remark, []).append(row["title"])
    caption += [f"{why[0].upper()}{why[1:]}: {'; '.join(who)}." for why, who in reserved.items()]
    notes = [each.with_option for each in hidden_models(sample) if each.by_a_default]
    if missing := [m for m in sample.selection.models if m not in set(figure.data["model"])]:
        notes.append(f"Nothing to draw for {', '.join(missing)}.")
    if of.highlight and not of.highlight.count("own"):
        notes.append(f"No test of {of.highlight.dataset} is in this selection.")
    if name == "studies" and len(figure.data) > _ROWS_ON_A_PAGE:
        notes.append(f"With {len(figure.data):,} rows, it may be taller than a page.")
    notes += stale_notes(sample)
    return replace(figure, caption=in_words(" ".join(caption), titles), notes=tuple(notes))

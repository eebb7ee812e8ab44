"""The options that every analysis shares."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated, Any

import typer

from benchdb.cli.analysis_output import Output
from benchdb.cli.common import Kind, connect, repeated
from benchdb.errors import UsageError

if TYPE_CHECKING:
    import pandas as pd

    from benchdb.api.bench import Bench
    from benchdb.stats import Sample, Selection


class Bound(StrEnum):
    MID = "mid"
    LOW = "low"
    HIGH = "high"


def _switch(flag: str, text: str) -> Any:
    return typer.Option(flag, help=text)


Names = list[str] | None
Level = Annotated[float, typer.Option(help="Confidence level of the intervals.")]
Resamples = Annotated[int, typer.Option(help="Number of bootstrap resamples.")]
Seed = Annotated[int, typer.Option(help="The same seed gives the same result.")]
Run = Annotated[int | None, typer.Option(metavar="N", help="The data and scores as of this run.")]
Checked = Annotated[bool, _switch("--checked", "Only tests checked against their papers.")]
Highlight = Annotated[
    str | None,
    typer.Option(
        metavar="DATASET",
        help="Set this dataset's tests beside the others. With no --kind or --track, on the track "
        "that fits it.",
    ),
]


def interval_note(level: float, resamples: int, seed: int, method: str = "") -> str:
    """Return the sentence that says how a table's intervals were made."""
    named = f" ({method})" if method else ""
    return (
        f"Intervals: {100 * level:g} %, from {resamples:,} resamples by study{named}, seed {seed}."
    )


@dataclass(frozen=True)
class Filters:
    """The fields of `benchdb.stats.Selection`, as options."""

    kind: Annotated[
        Kind | None, typer.Option(help="Kind of test. Default: that of the track or model.")
    ] = None
    track: Annotated[
        str | None, typer.Option(metavar="ID", help="This track's tests: see `benchdb tracks`.")
    ] = None
    datasets: Annotated[Names, repeated("--dataset", "NAME", "Only this dataset.")] = None
    models: Annotated[Names, repeated("--model", "ID", "Only this model.")] = None
    studies: Annotated[Names, repeated("--study", "NAME", "Only this study.")] = None
    failure_modes: Annotated[
        Names, repeated("--failure-mode", "MODE", "Only this observed failure mode.")
    ] = None
    techniques: Annotated[Names, repeated("--technique", "NAME", "EB, NSM or none.")] = None
    where: Annotated[
        Names, repeated("--where", "CONDITION", 'Such as "fc_mpa<=60" or scheme=U.')
    ] = None
    named: Annotated[
        Names,
        repeated(
            "--select",
            "NAME",
            "unflagged or unassumed; in flexure also peeling (debonding failures), within-mu (no "
            "test stronger than M_u) or oller2005 (all her rules).",
        ),
    ] = None
    extrapolated: Annotated[
        bool, _switch("--include-extrapolated", "Count predictions outside a validity range.")
    ] = False
    excluded: Annotated[
        bool, _switch("--include-excluded", "Count tests excluded, or beyond a physical bound.")
    ] = False
    duplicates: Annotated[bool, _switch("--include-duplicates", "Count every copy.")] = False
    common: Annotated[bool, _switch("--common", "Only tests that all the models score.")] = False
    bound: Annotated[Bound, typer.Option(help="Which value of a predicted range.")] = Bound.MID
    independent: Annotated[
        bool, _switch("--assume-independent", "Resample tests of unknown study one by one.")
    ] = False
    checked: Checked = False
    run: Run = None


@dataclass(frozen=True)
class Request:
    """An analysis command's shared options."""

    ctx: typer.Context
    filters: Filters
    out: Output

    @contextmanager
    def opened(
        self, *named: str, highlight: str | None = None
    ) -> Iterator[tuple["Bench", "Selection"]]:
        """The database and the selection. ``highlight`` or the ``named`` models tell the kind."""
        with connect(self.ctx) as bench:
            options = vars(self.filters) | {"bound": self.filters.bound.value}
            unsaid = not (self.filters.kind or self.filters.track)
            if unsaid and highlight is not None:
                fitting = bench.selection_for(highlight, run=self.filters.run)
                track = None if self.filters.common else fitting.track
                options |= {"kind": fitting.kind, "track": track}
            elif unsaid:
                options["kind"] = self._kind(bench, named)
            yield bench, bench.selection(**options)

    def sample(self, *named: str) -> "Sample":
        """The selected tests, for the ``named`` models and those of --model."""
        with self.opened(*named) as (bench, selection):
            return bench.sample(replace(selection, models=(*named, *selection.models)))

    def show(
        self,
        sample: "Sample",
        table: "pd.DataFrame",
        key: Sequence[str],
        *notes: str,
        brief: bool = False,
        caption: str = "",
        first: Sequence[str] = (),
    ) -> None:
        """Show a table, with what must be said about its sample."""
        from benchdb.reporting.notes import stale_notes
        from benchdb.stats.selection.description import sample_notes

        plain, own = self.in_titles, len(notes)
        notes += (
            *sample_notes(sample, plain=plain, brief=brief),
            *stale_notes(sample, plain=plain),
        )
        if plain and "model" in table:
            table = table.assign(model=table["model"].replace(sample.scores.titles))
        if self.out.is_latex:
            notes = (" ".join(notes[:own]), " ".join(notes[own:]))
        self.out.show(table, key, notes, caption=caption, first=first)

    def ranking(self, rank_by: str) -> str:
        """Return the value of --rank-by, or the default that lets a track use its own order."""
        from benchdb.stats.metrics import DEFAULT_RANKING

        source = self.ctx.get_parameter_source("rank_by")
        return DEFAULT_RANKING if source and source.name == "DEFAULT" else rank_by

    @property
    def in_titles(self) -> bool:
        """A LaTeX table, or a track's in Markdown, goes into a paper, where ids mean nothing."""
        from benchdb._util.table_files import style_of

        style = style_of(self.out.output) if self.out.output else self.out.style
        if self.filters.track:
            return style in ("latex", "markdown")
        return style == "latex" and not (self.out.columns or self.out.all_columns)

    def with_tests(self, table: "pd.DataFrame") -> "pd.DataFrame":
        """Spare a reader the models that score none of the tests, unless they were asked for."""
        keep_all = self.out.for_machines or self.out.all_columns or self.filters.models
        return table if keep_all or not table["n"].any() else table[table["n"] > 0]

    def _kind(self, bench: "Bench", named: Sequence[str]) -> str:
        names = [*named, *(self.filters.models or ())]
        if not names:
            raise UsageError("Say which tests: --kind bond, shear or flexure, or --track ID.")
        return bench.kind_of(names[0], self.filters.run)

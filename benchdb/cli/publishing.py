"""Commands that make the parts of a paper."""

from pathlib import Path
from typing import Annotated

import typer

from benchdb.cli.analysis_options import Filters, Highlight, Request
from benchdb.cli.analysis_output import Output
from benchdb.cli.common import say, with_option_groups
from benchdb.errors import UsageError

app = typer.Typer()


@app.command()
@with_option_groups
def figure(
    ctx: typer.Context,
    name: Annotated[str, typer.Argument(metavar="NAME")],
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FILE", help="A .pdf, .svg or .png file.")
    ],
    filters: Filters,
    width: Annotated[
        float, typer.Option(metavar="MM", help="Printed width. One column is usually 90.")
    ] = 190,
    grey: Annotated[bool, typer.Option("--grey", help="Use greys only.")] = False,
    highlight: Highlight = None,
    baselines: Annotated[
        bool, typer.Option("--baselines", help="Draw a track's baselines too.")
    ] = False,
    against: Annotated[
        str | None, typer.Option(metavar="QUANTITY", help="For trend: a column, or a_over_d, ...")
    ] = None,
    by: Annotated[
        str | None, typer.Option(metavar="COLUMN", help="For groups. Default: failure_mode.")
    ] = None,
    statistic: Annotated[
        str | None, typer.Option(metavar="NAME", help="For intervals: demerit_points, cov or mean.")
    ] = None,
    specimen: Annotated[
        str | None, typer.Option(metavar="NAME", help="For predictions and picture.")
    ] = None,
    sheet: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="For picture: which of the model's.")
    ] = None,
    planned: Annotated[
        Path | None, typer.Option(metavar="FILE", help="For forecast: one planned test.")
    ] = None,
) -> None:
    """A figure for a paper, as PDF, SVG or PNG of a given width.

    NAME is scatter, ratios, bands, trend, studies, modes, intervals, groups, coverage, factors,
    head-to-head or published; or, of one test, predictions, picture or forecast.
    """
    with Request(ctx, filters, Output()).opened(highlight=highlight) as (bench, selection):
        drawn = bench.figure(
            name,
            selection,
            output,
            highlight=highlight,
            width=width,
            grey=grey,
            baselines=baselines,
            against=against,
            by=by,
            statistic=statistic,
            specimen=specimen,
            sheet=sheet,
            planned=planned,
        )
    say("\n".join([f"Wrote {output}, {width:g} mm wide.", drawn.caption, *drawn.notes]))


@app.command()
@with_option_groups
def cite(
    ctx: typer.Context,
    filters: Filters,
    highlight: Highlight = None,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", metavar="FILE", help="Write a .bib file instead of printing."
        ),
    ] = None,
) -> None:
    """BibTeX for the models and datasets of a selection."""
    from benchdb._util.table_files import write_atomically

    if output and output.suffix.lower() != ".bib":
        raise UsageError(f"{output}: end the name in .bib.")
    with Request(ctx, filters, Output()).opened(highlight=highlight) as (bench, selection):
        mine = None if highlight is None else bench.my_tests(highlight, selection)
        entries = bench.bibtex(mine or bench.sample(selection))
    if output:
        write_atomically(output, entries.encode())
        say(f"Wrote {output}.")
    else:
        print(entries, end="")
    if "% To complete" in entries:
        say('benchdb holds only part of some references. Those are marked "To complete".')

"""Commands that import and export tests: ingest, undo, imports, datasets, template, export."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from benchdb.cli.common import Format, FormatOption, Kind, KindOption, connect, emit, say
from benchdb.cli.ingest import ingest
from benchdb.errors import UsageError

app = typer.Typer()
app.command()(ingest)


TemplateFile = Annotated[
    Path | None,
    typer.Option(
        "--output", "-o", metavar="FILE", help="Write this file; its suffix is its format."
    ),
]


@app.command()
def undo(
    ctx: typer.Context,
    number: Annotated[int | None, typer.Argument(help="Its number. Default: the last.")] = None,
) -> None:
    """Undo an import, an edit, an exclusion, or an undo."""
    with connect(ctx) as bench:
        say(str(bench.undo(number)))


@app.command()
def imports(ctx: typer.Context, style: FormatOption = Format.TABLE) -> None:
    """List the imports."""
    with connect(ctx) as bench:
        table = bench.imports()
    emit(table.drop(columns="checksum") if style is Format.TABLE else table, style)


@app.command()
def datasets(ctx: typer.Context, style: FormatOption = Format.TABLE) -> None:
    """List the datasets, with their origin and licence."""
    with connect(ctx) as bench:
        table = bench.datasets()
    if style is Format.TABLE:
        table["checksum"] = table["checksum"].str[:12]
    emit(table, style)


@app.command()
def template(kind: KindOption, output: TemplateFile = None) -> None:
    """Write an empty CSV file or workbook to type tests into."""
    from benchdb._util.table_files import style_of, write_atomically
    from benchdb.ingest.templates import template as blank_file

    if output is None:
        sys.stdout.write(blank_file(kind.value).decode())
    elif output.is_file() and output.stat().st_size:
        raise UsageError(f"{output} exists, and may hold tests. Choose another name.")
    else:
        write_atomically(output, blank_file(kind.value, style=style_of(output)))
        say(f"Wrote {output}.")


@app.command()
def export(
    ctx: typer.Context,
    kind: Annotated[Kind | None, typer.Option(help="Kind of test.")] = None,
    dataset: Annotated[
        list[str] | None,
        typer.Option("--dataset", metavar="NAME", help="Only this dataset. Repeatable."),
    ] = None,
    predictions: Annotated[
        bool, typer.Option("--predictions", help="A row for each specimen and model.")
    ] = False,
    model: Annotated[
        list[str] | None,
        typer.Option("--model", metavar="ID", help="Only this model's predictions. Repeatable."),
    ] = None,
    run: Annotated[
        int | None, typer.Option("--run", metavar="N", help="The predictions as of this run.")
    ] = None,
    track: Annotated[
        str | None, typer.Option("--track", metavar="ID", help="Only this track's tests.")
    ] = None,
    style: FormatOption = Format.CSV,
) -> None:
    """Write out specimens, in a form that ingest can read again, or their predictions."""
    if (model or run is not None) and not predictions:
        raise UsageError("--model and --run go with --predictions.")
    if not (kind or track):
        raise UsageError("Name the kind of test with --kind, or a track with --track.")
    filters: dict[str, Any] = {"datasets": dataset or (), "track": track}
    with connect(ctx) as bench:
        if predictions:
            table = bench.predictions(kind and kind.value, models=model or (), run=run, **filters)
        else:
            table = bench.export(kind and kind.value, **filters)
    emit(table, style)

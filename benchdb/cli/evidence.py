"""Commands that show the evidence for a model: explain, and models verify."""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from benchdb.cli.common import (
    Format,
    FormatOption,
    connect,
    emit,
    models_at_hand,
    pairs,
    say,
    settings,
    with_option_groups,
)
from benchdb.cli.reading_options import HowToRead
from benchdb.cli.to_file import send_text
from benchdb.errors import UsageError

if TYPE_CHECKING:
    from benchdb.adapter import Model

_SHOWN = ["model", "origin", "case", "quantity", "expected", "computed", "tolerance", "result"]


class Style(StrEnum):
    """The choices of ``--format`` for `explain`."""

    TEXT = "text"
    MARKDOWN = "markdown"
    LATEX = "latex"
    JSON = "json"
    CSV = "csv"


def verify(
    ctx: typer.Context,
    model: Annotated[
        list[str] | None, typer.Argument(help="Ids. Default: all but the costly models.")
    ] = None,
    style: FormatOption = Format.TABLE,
) -> None:
    """Compare printed and other expected values with computed ones."""
    from benchdb.api.models import for_reading, verify_models

    loaded = models_at_hand(ctx)
    checks = verify_models(loaded, model or ())
    known, passed = checks["known_mismatch"] & ~checks["passed"], checks["passed"]
    failed = ~passed & ~known
    if style is Format.TABLE:
        emit(for_reading(checks)[_SHOWN], style)
        for row in checks[~passed].drop_duplicates(["model", "origin", "note"]).itertuples():
            say(f"{row.model}, {row.origin}: {row.note or 'beyond the tolerance.'}")
    else:
        emit(checks, style)
    for name in model or ():
        if name not in set(checks["model"]):
            say(f"{name} has no checks.")
    say(f"Passed: {passed.sum()}. Known mismatches: {known.sum()}. Failed: {failed.sum()}.")
    if failed.any() or loaded.failures:
        raise typer.Exit(1)


@with_option_groups
def explain(
    ctx: typer.Context,
    model: str,
    how: HowToRead,
    target: Annotated[
        str | None,
        typer.Argument(metavar="SPECIMEN_OR_FILE", help="A stored specimen's name, or a file."),
    ] = None,
    specimen: Annotated[
        str | None, typer.Option(metavar="NAME", help="A specimen's name, in the file or stored.")
    ] = None,
    row: Annotated[
        int | None, typer.Option(min=1, help="A specimen's position in the file, from 1.")
    ] = None,
    dataset: Annotated[str | None, typer.Option(help="A stored specimen's dataset.")] = None,
    study: Annotated[str | None, typer.Option(help="A stored specimen's study.")] = None,
    number: Annotated[int | None, typer.Option("--id", help="A stored specimen's id.")] = None,
    values: Annotated[
        list[str] | None,
        typer.Option(
            "--set",
            metavar="NAME=VALUE",
            help="A parameter's value, or a constant for a file's missing column. Repeatable.",
        ),
    ] = None,
    style: Annotated[Style, typer.Option("--format", help="CSV is the steps alone.")] = Style.TEXT,
) -> None:
    """Show one prediction step by step."""
    from benchdb.api.explanation import explain_row

    given = pairs(values, "--set")
    if target and _is_file(target):
        if (specimen and row) or dataset or study or number:
            raise UsageError("Choose a file's specimen with either --specimen or --row.")
        found = model_for_files(ctx, model)
        explained = explain_row(found, target, specimen or row, given, options=how.options())
    else:
        chosen = [each for each in (target, specimen, number) if each is not None]
        if len(chosen) != 1 or row:
            raise UsageError("Give one stored specimen, by name or --id, or else an existing file.")
        with connect(ctx) as bench:
            explained = bench.explain(model, chosen[0], given, dataset=dataset, study=study)
    if style is Style.CSV:
        emit(explained.steps.drop(columns="limits"), Format.CSV)
    else:
        send_text(explained.render(style.value))
    if explained.status == "error":
        raise typer.Exit(1)


def model_for_files(ctx: typer.Context, name: str) -> "Model":
    """Return the named model, ready to predict. A learner is trained on the stored tests."""
    from benchdb.api.learners import ready_to_predict

    found = models_at_hand(ctx).get(name)
    return ready_to_predict(settings(ctx).url, found, lambda text: say(f"Warning: {text}"))


def _is_file(target: str) -> bool:
    """Return whether the argument names a file rather than a specimen.

    A name such as B1.2 is a specimen. A missing beams.csv is a file, so that the error says so.
    """
    path = Path(target)
    return (
        path.suffix.lower() in (".csv", ".tsv", ".xlsx", ".xls", ".ods", ".json") or path.is_file()
    )

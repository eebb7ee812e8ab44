"""Commands that correct tests: studies, worth-checking, correct, check, corrections."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from benchdb.cli.common import (
    AnyKind,
    Datasets,
    Format,
    FormatOption,
    Ids,
    InDataset,
    InStudy,
    Names,
    Reason,
    connect,
    emit,
    pairs,
    say,
)
from benchdb.errors import UsageError

if TYPE_CHECKING:
    from benchdb.api.bench import Bench

app = typer.Typer()
studies_app, corrections_app = typer.Typer(), typer.Typer()
app.add_typer(studies_app, name="studies")
app.add_typer(corrections_app, name="corrections")

Why = Annotated[str, typer.Option("--reason", help="Why.")]
NewName = Annotated[str | None, typer.Option("--name", help="The new programme's name.")]
Revision = Annotated[
    int | None,
    typer.Option(
        metavar="N", help="The revision that you saw. Refuse if the specimen has changed."
    ),
]
Study = Annotated[str, typer.Argument(help="A programme's name, or one of its spellings.")]


@studies_app.callback(invoke_without_command=True)
def studies(
    ctx: typer.Context,
    kind: AnyKind = None,
    datasets: Datasets = None,
    style: FormatOption = Format.TABLE,
) -> None:
    """List the test programmes; merge and split them."""
    if ctx.invoked_subcommand:
        return
    with connect(ctx) as bench:
        table = bench.studies(kind, datasets=datasets or ())
        emit(table.iloc[:, :5] if style is Format.TABLE else table, style)
        if not bench.screened:
            say("Statistics will use these programmes after `benchdb score` or `benchdb screen`.")


@studies_app.command("show")
def show_study(
    ctx: typer.Context, study: Study, kind: AnyKind = None, style: FormatOption = Format.TABLE
) -> None:
    """List a programme's specimens."""
    with connect(ctx) as bench:
        emit(bench.study(study, kind), style)


@studies_app.command()
def merge(
    ctx: typer.Context,
    names: Annotated[list[str], typer.Argument(metavar="STUDY...", help="Two or more programmes.")],
    name: NewName = None,
    reason: Why = "",
    kind: AnyKind = None,
) -> None:
    """Make several programmes one, by default under the first one's name."""
    with connect(ctx) as bench:
        report_change(bench, bench.merge_studies(names, reason, name=name, kind=kind))


@studies_app.command()
def split(
    ctx: typer.Context,
    study: Study,
    spellings: Annotated[
        list[str] | None, typer.Option("--spelling", help="Take this spelling out. Repeatable.")
    ] = None,
    specimens: Annotated[
        list[str] | None, typer.Option("--specimen", help="Take this specimen out. Repeatable.")
    ] = None,
    ids: Ids = None,
    name: NewName = None,
    reason: Why = "",
    kind: AnyKind = None,
) -> None:
    """Take spellings or specimens out of a programme. With neither, separate all spellings."""
    chosen = [*(ids or ()), *(specimens or ())]
    with connect(ctx) as bench:
        change = bench.split_study(
            study, reason, spellings=spellings or (), specimens=chosen, name=name, kind=kind
        )
        report_change(bench, change)


@app.command("worth-checking")
def worth_checking(
    ctx: typer.Context,
    kind: AnyKind = None,
    top: Annotated[int, typer.Option(min=0, help="How many to list; 0 for all.")] = 20,
    style: FormatOption = Format.TABLE,
) -> None:
    """List the studies whose checking against their papers would matter most."""
    with connect(ctx) as bench:
        table = bench.worth_checking(kind)
    brief = ["study", "kind", "tests", "checked", "why"]
    emit((table[brief] if style is Format.TABLE else table)[: top or None], style)
    if 0 < top < len(table):
        say(f"The first {top} of {len(table):,}: --top 0 lists them all.")


@app.command()
def correct(
    ctx: typer.Context,
    values: Annotated[
        list[str],
        typer.Option("--set", metavar="COLUMN=VALUE", help="Empty for unknown. Repeatable."),
    ],
    reason: Reason,
    names: Names = None,
    ids: Ids = None,
    dataset: InDataset = None,
    study: InStudy = None,
    kind: AnyKind = None,
    revision: Revision = None,
) -> None:
    """Correct a specimen's values, and those derived from them. A new import keeps them."""
    chosen = [*(ids or ()), *(names or ())]
    if len(chosen) != 1:
        raise UsageError("Name one specimen, or give its --id.")
    with connect(ctx) as bench:
        [number] = bench.specimen_ids(chosen, dataset=dataset, study=study, kind=kind)
        change = bench.correct(number, pairs(values, "--set"), reason, revision=revision)
        report_change(bench, change, [number])
        doubts = bench.flags(specimen_ids=[number], severities=["bound", "suspect"])
        for message in doubts["message"]:
            say(f"Still doubtful: {message}")
        say("`benchdb score` scores the new values.")


@app.command()
def check(
    ctx: typer.Context,
    names: Names = None,
    ids: Ids = None,
    dataset: InDataset = None,
    study: Annotated[
        str | None,
        typer.Option(help="The study of the named specimens. Alone: all of its specimens."),
    ] = None,
    kind: AnyKind = None,
    note: Annotated[str, typer.Option(help="What was checked, such as the paper's table.")] = "",
    clear: Annotated[bool, typer.Option("--clear", help="Remove the mark.")] = False,
    revision: Revision = None,
) -> None:
    """Mark specimens as checked against their original paper. An edit clears the mark."""
    where = {"dataset": dataset, "study": study, "kind": kind}
    with connect(ctx) as bench:
        if study and not (names or ids):
            chosen = bench.specimens_of(study, dataset=dataset, kind=kind)
        else:
            chosen = bench.specimen_ids([*(ids or ()), *(names or ())], **where)
        change = bench.check(chosen, note, checked=not clear, revision=revision)
        report_change(bench, change, chosen)


@corrections_app.callback(invoke_without_command=True)
def corrections(ctx: typer.Context, style: FormatOption = Format.TABLE) -> None:
    """List corrections, checks, exclusions, merges and splits; exchange them with another lab."""
    if not ctx.invoked_subcommand:
        with connect(ctx) as bench:
            emit(bench.corrections(), style)


@corrections_app.command()
def export(
    ctx: typer.Context,
    file: Annotated[Path, typer.Argument(help="Such as corrections.json.")],
    datasets: Datasets = None,
) -> None:
    """Write the corrections, checks, merged studies and exclusions as one small file."""
    with connect(ctx) as bench:
        content = bench.export_corrections(file, datasets=datasets or ())
    say(f"Wrote {file} ({len(content):,} bytes). `benchdb corrections apply` reads it.")


@corrections_app.command()
def apply(
    ctx: typer.Context,
    file: Annotated[Path, typer.Argument(help="From `corrections export`.")],
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Store nothing.")] = False,
    skip_conflicts: Annotated[
        bool, typer.Option("--skip-conflicts", help="Keep yours, and apply the other entries.")
    ] = False,
    style: FormatOption = Format.TABLE,
) -> None:
    """Apply another lab's file. If any entry conflicts with your data, nothing is stored."""
    with connect(ctx) as bench:
        applied = bench.apply_corrections(file, dry_run=dry_run, skip_conflicts=skip_conflicts)
    brief = applied.entries[["outcome", "dataset", "study", "specimen", "what", "detail"]]
    emit(brief if style is Format.TABLE else applied.entries, style)
    say(str(applied))
    if applied.change:
        say(f"`benchdb score` scores new values; `benchdb undo {applied.change}` takes it back.")
    if applied.conflicts and not skip_conflicts:
        say("With --skip-conflicts, your own values stay and the other entries are applied.")
        raise typer.Exit(1)


def report_change(bench: "Bench", change: int, specimen_ids: list[int] | None = None) -> None:
    """Print what a change did, how to undo it, and whether these specimens now count."""
    what = bench.corrections().set_index("number").at[change, "what"]
    say(f"{what}. `benchdb undo {change}` takes it back.")
    for line in bench.standing(specimen_ids) if specimen_ids else ():
        say(line)

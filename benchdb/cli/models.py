"""Commands that list, write, check and apply models: models, predict."""

import json
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from benchdb.cli import evidence
from benchdb.cli.common import (
    Format,
    FormatOption,
    Kind,
    connect,
    emit,
    models_at_hand,
    pairs,
    say,
    settings,
    with_option_groups,
)
from benchdb.cli.reading_options import HowToRead

app = typer.Typer()
models_app = typer.Typer()
app.add_typer(models_app, name="models")
app.command()(evidence.explain)
models_app.command()(evidence.verify)

Values = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="NAME=VALUE", help="A parameter's value. Repeatable."),
]


@models_app.callback(invoke_without_command=True)
def models(
    ctx: typer.Context,
    kind: Annotated[Kind | None, typer.Option(help="Only this kind of test.")] = None,
    style: FormatOption = Format.TABLE,
) -> None:
    """List the models; write, check and vary them."""
    from benchdb.scoring.registry.listing import list_models

    if ctx.invoked_subcommand:
        return

    table = list_models(models_at_hand(ctx), kind)
    if style is Format.TABLE:
        table = table.sort_values(["kind", "current_code"], ascending=[True, False], kind="stable")
        table = table[["model", "kind", "level", "origin", "verification", "title"]]
    emit(table, style)


@models_app.command()
def show(
    ctx: typer.Context,
    model: str,
    as_json: Annotated[bool, typer.Option("--json", help="The declaration as JSON.")] = False,
) -> None:
    """A model's inputs, scope, parameters and evidence."""
    from benchdb.adapter.model import declaration
    from benchdb.scoring.registry.listing import describe as describe_model

    found = models_at_hand(ctx).get(model)
    print(json.dumps(declaration(found), indent=2) if as_json else describe_model(found))


@models_app.command()
def new(
    name: Annotated[str, typer.Argument(help="Its id, such as my-shear-model.")] = "my-model",
    kind: Annotated[Kind, typer.Option(help="Kind of test.")] = Kind.SHEAR,
    output: Annotated[Path | None, typer.Option(help="Default: the id, with .py.")] = None,
    learner: Annotated[
        bool, typer.Option("--learner", help="A model that benchdb trains, not a formula.")
    ] = False,
) -> None:
    """Write a working model file to start from."""
    from benchdb.authoring.starter import write_starter

    if name.endswith(".py"):
        name, output = Path(name).stem.replace("_", "-").lower(), output or Path(name)
    file = write_starter(name, kind.value, output, learner=learner)
    print(file)
    first = "Choose its features and estimator" if learner else "Put your formula in it"
    say(
        f"{first}, then:\n"
        f"  benchdb models check --plugin {file}\n"
        f"  benchdb score --plugin {file}\n"
        f"  benchdb report --kind {kind.value} --plugin {file}"
    )


@models_app.command()
def check(
    ctx: typer.Context,
    model: Annotated[
        list[str] | None,
        typer.Argument(help="Ids or files. Default: the plug-ins, or else all but costly models."),
    ] = None,
    file: Annotated[Path | None, typer.Option(help="Check on the specimens in this file.")] = None,
    values: Values = None,
    style: FormatOption = Format.TABLE,
) -> None:
    """Run the conformance suite."""
    import pandas as pd

    from benchdb.api.prediction import with_extras
    from benchdb.authoring.conformance import check_model
    from benchdb.ingest.reading import read_tests

    files = [Path(name) for name in model or () if name.endswith(".py")]
    ctx.find_root().obj = replace(settings(ctx), plugins=(*settings(ctx).plugins, *files))
    loaded = models_at_hand(ctx)
    names = [name for name in model or () if not name.endswith(".py")]
    if files or not names:
        names += [name for name in loaded.models if not loaded.is_built_in(name)]
    if not names and not loaded.failures:
        names = [name for name, found in loaded.models.items() if not found.costly]
    results = []
    for name in dict.fromkeys(names):
        found = loaded.get(name).with_parameters(pairs(values, "--set"))
        table = None
        if file:
            reading = read_tests(file, kind=found.kind, require_measured=False)
            table = with_extras(reading)
        results.append(check_model(found, table))
    if not results:
        raise typer.Exit(1)
    checks = pd.concat(results, ignore_index=True)
    failed = checks[~checks["passed"]]
    emit(failed if style is Format.TABLE and len(results) > 1 and len(failed) else checks, style)
    say(f"{len(checks) - len(failed)} checks passed, {len(failed)} failed.")
    if len(failed) or loaded.failures:
        raise typer.Exit(1)


@models_app.command()
def variant(
    ctx: typer.Context,
    model: Annotated[str, typer.Argument(help="The model to vary.")],
    name: Annotated[str, typer.Argument(help="The variant's own id.")],
    values: Values = None,
    note: Annotated[str, typer.Option(help="Why these values.")] = "",
    overwrite: Annotated[bool, typer.Option("--replace", help="Redefine a variant.")] = False,
) -> None:
    """Save a model with other parameter values, to be scored beside it."""
    parameters = pairs(values, "--set")
    with connect(ctx) as bench:
        bench.save_variant(model, name, parameters, note=note, replace=overwrite)
    say(f"Saved {name}. Score it with `benchdb score --model {name}`.")


@models_app.command()
def retire(ctx: typer.Context, model: str) -> None:
    """Take a variant, or a plug-in no longer used, out of reports."""
    with connect(ctx) as bench:
        bench.retire(model)
        still_here = model in bench.registry.models
    say(f"Retired {model}. Earlier runs' reports still show it.")
    if still_here:
        say("It is still installed, so the next `benchdb score` will bring it back.")


@app.command()
@with_option_groups
def predict(
    ctx: typer.Context,
    model: str,
    file: Annotated[Path, typer.Argument(help="Specimens, in any form that ingest reads.")],
    how: HowToRead,
    values: Annotated[
        list[str] | None,
        typer.Option(
            "--set",
            metavar="NAME=VALUE",
            help="A parameter's value, or a constant for a missing column. Repeatable.",
        ),
    ] = None,
    details: Annotated[
        bool, typer.Option("--details", help="Add the model's intermediate values.")
    ] = False,
    style: FormatOption = Format.TABLE,
) -> None:
    """Run a model on a file, with no database."""
    from benchdb.api.bench import predict as run_model

    found = evidence.model_for_files(ctx, model)
    options = how.options()
    rows = run_model(found, file, pairs(values, "--set"), options=options, details=details)
    for notice in rows.attrs["notices"]:
        say(f"Note: {notice}")
    emit(rows.dropna(axis="columns", how="all") if style is Format.TABLE else rows, style)
    if (rows["status"] == "error").any():
        raise typer.Exit(1)

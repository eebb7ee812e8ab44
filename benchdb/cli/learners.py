"""Commands for models that are trained by benchdb or elsewhere: folds, training, submit."""

from pathlib import Path
from typing import Annotated

import typer

from benchdb.cli.analysis_options import Request, Seed
from benchdb.cli.common import KindOption, connect, say, with_option_groups
from benchdb.cli.reading_options import HowToRead

app = typer.Typer()


@app.command()
@with_option_groups
def folds(
    request: Request,
    count: Annotated[int, typer.Option("--folds", min=2, help="Number of folds.")] = 10,
    seed: Seed = 0,
    with_inputs: Annotated[
        bool, typer.Option("--with-inputs", help="Add the tests' inputs and measured results.")
    ] = False,
) -> None:
    """The split by study on which learners are scored, to use elsewhere."""
    from benchdb.stats import select

    with request.opened() as (bench, selection):
        # The tests as they are now, even if some wait for scores.
        sample = select(bench.scores(selection.kind, selection.run), selection)
        table = bench.folds(sample, folds=count, seed=seed, with_inputs=with_inputs)
    note = "Predict each fold by a fit on the others, add the column `predicted`, and submit it."
    request.out.show(table, list(table), [note, f"Subset: {sample.subset}. Seed {seed}."])


@app.command()
@with_option_groups
def training(request: Request, model: str) -> None:
    """A learner's formula, and its figures with studies held out and on a random split."""
    sample = request.sample(model)
    with connect(request.ctx) as bench:
        found = bench.training(sample, model)
    formula = [f"Fitted on all the tests: {found.formula}"] if found.formula else []
    shown = ["split", "n", "mean", "cov", "log_std", "demerit_points"]
    request.show(sample, found.splits, shown, *formula, *found.notes)


@app.command()
@with_option_groups
def submit(
    ctx: typer.Context,
    model: Annotated[str, typer.Option(metavar="ID", help="An id for these predictions.")],
    kind: KindOption,
    how: HowToRead,
    file: Annotated[
        Path | None, typer.Argument(help="Columns: dataset, study, specimen, predicted.")
    ] = None,
    column: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="The predictions' column; with no file, an imported one."
        ),
    ] = None,
    dataset: Annotated[
        str | None, typer.Option(metavar="NAME", help="Only the tests of this dataset.")
    ] = None,
    held_out: Annotated[
        bool,
        typer.Option(
            "--held-out", help="Declare that no prediction comes from a fit to its own study."
        ),
    ] = False,
    title: Annotated[str, typer.Option(help="What pages call the model.")] = "",
    citation: Annotated[str, typer.Option(help="Where it is described.")] = "",
    level: Annotated[str, typer.Option(help="mean, nominal, characteristic or design.")] = "mean",
    skip_unmatched: Annotated[
        bool, typer.Option("--skip-unmatched", help="Store the rows that do match.")
    ] = False,
) -> None:
    """Store predictions made elsewhere as a model's scores."""
    from benchdb.api.learners import Unmatched

    with connect(ctx) as bench:
        try:
            stored = bench.submit(
                file,
                model=model,
                kind=kind.value,
                column=column,
                dataset=dataset,
                held_out=held_out,
                title=title,
                citation=citation,
                level=level,
                skip_unmatched=skip_unmatched,
                options=how.options(),
            )
        except Unmatched as refusal:
            say(f"Error: {refusal}\nCorrect them, or store the others with --skip-unmatched.")
            raise typer.Exit(1) from None
    say("\n".join([*(f"Skipped {row}" for row in stored.skipped), str(stored), *stored.notes]))

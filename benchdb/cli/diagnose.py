"""Commands that show where a model fails, and what a code writer can make of it."""

from enum import StrEnum
from typing import Annotated

import typer

from benchdb.cli.analysis_options import Level, Request, Resamples, Seed, interval_note
from benchdb.cli.analysis_output import Output
from benchdb.cli.common import say, with_option_groups

app = typer.Typer()


class Correction(StrEnum):
    AUTO = "auto"
    LEAST_SQUARES = "least-squares"
    LOGNORMAL = "lognormal"


ModelId = Annotated[str, typer.Argument(metavar="MODEL")]
ModelIds = Annotated[list[str] | None, typer.Argument(metavar="[MODEL]...", show_default=False)]


@app.command()
@with_option_groups
def trend(
    request: Request,
    model: ModelId,
    against: Annotated[
        list[str] | None,
        typer.Option(metavar="QUANTITY", help="A column, or a_over_d, ... Default: every one."),
    ] = None,
    level: Level = 0.95,
    resamples: Resamples = 2000,
    seed: Seed = 0,
) -> None:
    """How a model's ratio drifts with each input or derived quantity."""
    from benchdb.stats import trends

    sample = request.sample(model)
    table = trends(sample, model, against or (), level=level, resamples=resamples, seed=seed)
    change = ("change", "change_low", "change_high")
    notes = [
        f"{model}: change is the line's rise from the quantity's 5th to its 95th percentile.",
        interval_note(level, resamples, seed),
    ]
    if not against:
        notes.append("Among so many quantities, one or two can show a trend by chance.")
    key = ["quantity", "unit", "n", "correlation", "slope", *change, "verdict"]
    request.show(sample, table, key, *notes)


@app.command()
@with_option_groups
def scatter(request: Request, names: ModelIds = None) -> None:
    """Each model's scatter, split between and within studies."""
    from benchdb.stats import scatter_split

    sample = request.sample(*names or ())
    table = scatter_split(sample)
    key = ["model", "n", "studies", "between", "within", "total", "between_share"]
    note = "Standard deviations of ln(ratio); the share is of the variance."
    request.show(sample, request.with_tests(table), key, note)


@app.command()
@with_option_groups
def worst(
    request: Request,
    names: ModelIds = None,
    count: Annotated[int, typer.Option(help="How many for each model.")] = 10,
) -> None:
    """The most unsafe specimens: those with the lowest ratios."""
    from benchdb.stats import most_unsafe

    sample = request.sample(*names or ())
    key = ["model"] if len(sample.models) > 1 else []
    key += ["dataset", "study", "specimen", "measured", "predicted", "ratio", "n"]
    request.show(sample, most_unsafe(sample, count=count), key)


@app.command()
@with_option_groups
def modes(request: Request, names: ModelIds = None) -> None:
    """Observed against predicted failure mode."""
    from benchdb.stats import mode_table

    sample = request.sample(*names or ())
    key = ["model", "observed_mode", "predicted_mode", "n", "share", "mean", "cov"]
    note = "The share is of the tests with that observed mode. Models that name no mode are absent."
    request.show(sample, mode_table(sample), key, note)


@app.command()
@with_option_groups
def ratios(
    request: Request,
    names: ModelIds = None,
    add: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Add an input or a derived quantity. Repeatable."),
    ] = None,
) -> None:
    """The ratios behind a report, a row a test and model, for plots of your own."""
    sample = request.sample(*names or ())
    key = ["model", "study", "specimen", "measured", "predicted", "ratio", *(add or ())]
    request.show(sample, sample.points(add or (), zeros=bool(sample.track)), key)


@app.command()
@with_option_groups
def factors(
    request: Request,
    names: ModelIds = None,
    beta: Annotated[float, typer.Option(help="Target reliability index.")] = 3.8,
    alpha_r: Annotated[float, typer.Option(help="Sensitivity factor of the resistance.")] = 0.8,
    cov_inputs: Annotated[
        float, typer.Option(help="V_rt: the resistance's COV from its basic variables.")
    ] = 0.0,
    correction: Annotated[
        Correction, typer.Option(help="How b is estimated. auto: the one that the tests bear out.")
    ] = Correction.AUTO,
) -> None:
    """Lognormal model uncertainty, and characteristic and design factors by EN 1990 Annex D."""
    from benchdb.stats.resistance_factors import factor_table

    sample = request.sample(*names or ())
    table = factor_table(
        sample, beta=beta, alpha_r=alpha_r, cov_inputs=cov_inputs, correction=correction.value
    )
    key = ["model", "n", "correction", "b", "characteristic_factor", "safer_characteristic_factor"]
    key += [
        "design_factor",
        "partial_factor",
        "least_squares_below_characteristic",
        "lognormal_below_characteristic",
    ]
    note = (
        f"EN 1990 D8 with β = {beta:g}, α_R = {alpha_r:g} and V_rt = {cov_inputs:g}. The factors "
        "multiply the mean prediction. The last two columns are the tests below the 5 % value "
        "with each correction."
    )
    request.show(sample, request.with_tests(table), key, note)


@app.command()
@with_option_groups
def calibrate(
    request: Request,
    model: ModelId,
    parameter: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Fit this one. Default: all that have bounds."),
    ] = None,
    folds: Annotated[int, typer.Option(help="Groups of studies to hold out in turn.")] = 5,
    seed: Seed = 0,
    save: Annotated[
        str | None, typer.Option(metavar="NAME", help="Keep the fit as a variant, and score it.")
    ] = None,
    replace: Annotated[bool, typer.Option("--replace", help="Overwrite that variant.")] = False,
) -> None:
    """Refit a model's parameters, and test the fit on studies held out."""
    from benchdb._util.progress import show_progress

    with request.opened(model) as (bench, selection):
        with show_progress() as progress:
            fit = bench.calibrate(
                model,
                selection,
                parameters=parameter or (),
                folds=folds,
                seed=seed,
                progress=progress,
            )
        table = fit.table()
        if not request.out.for_machines and not request.out.output:
            names = list(fit.parameters)
            print(Output().as_text(fit.parameters, names, (), request.out.style))
            table = fit.errors
        request.out.show(table, [name for name in table if name != "subset"], fit.notes)
        if not save:
            say("Nothing was saved. --save NAME keeps the fit as a variant.")
            return
        bench.save_fit(fit, save, replace=replace)
        scored = bench.score(models=[save], trigger="calibrate")
        say(f"Saved {save}, marked as fitted on {', '.join(fit.fitted_on)}. {scored}")

"""The ``forecast`` command: predict planned tests, with prediction intervals."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from benchdb.cli.analysis_output import Output
from benchdb.cli.common import (
    Format,
    FormatOption,
    KindOption,
    connect,
    pairs,
    repeated,
    with_option_groups,
)
from benchdb.cli.reading_options import HowToRead, Many
from benchdb.cli.to_file import OutputOption
from benchdb.errors import UsageError

if TYPE_CHECKING:
    import pandas as pd

app = typer.Typer()

_PREDICTIONS = ("model", "predicted", "likely", "interval_low", "interval_high", "studies")
_SIMILAR = ("study", "specimen", "measured", "failure_mode", "distance", "differs_most")
_CAPACITIES = {"plain_capacity": "without FRP", "composite_capacity": "with full composite action"}


@app.command()
@with_option_groups
def forecast(
    ctx: typer.Context,
    kind: KindOption,
    how: HowToRead,
    file: Annotated[Path | None, typer.Argument(help="Specimens, as ingest reads them.")] = None,
    values: Annotated[Many, repeated("--set", "FIELD=VALUE", "An input of the specimen.")] = None,
    models: Annotated[
        Many, repeated("--model", "ID", "Only this model, even if it is for another technique.")
    ] = None,
    similar: Annotated[
        bool, typer.Option("--similar", help="Give only the most similar real tests.")
    ] = False,
    style: FormatOption = Format.TABLE,
    output: OutputOption = None,
) -> None:
    """Predict a planned test by every model, with 90 % intervals and the tests most like it."""
    import pandas as pd

    from benchdb.reporting.labels import result_of

    if not (file or values):
        raise UsageError("Give a file of specimens, or one specimen's inputs with --set.")
    options = how.options(constants=pairs(values, "--set"))
    with connect(ctx) as bench:
        source = file or pd.DataFrame({"specimen": ["planned"]})
        result = bench.forecast(kind.value, source, models=models or (), options=options)
    table, several = result.predictions, result.predictions["specimen"].nunique() > 1
    out = Output(style, output)
    unit = f"The values are {result_of(kind.value)}."
    if not similar:
        shown = table if out.for_machines else table[table["predicted"].notna()]
        key = [*["specimen"] * several, *_PREDICTIONS, "interval_coverage"]
        if kind.value == "flexure":
            key += [*_CAPACITIES] * several
        out.show(shown, key, [unit, *_capacity_note(table), *result.notes])
    if similar or not (out.for_machines or out.output):
        print("" if similar else "\nThe most similar tests:\n", end="")
        gain = ["frp_gain"] * ("frp_gain" in result.similar)
        out.show(result.similar, [*["planned"] * several, *_SIMILAR, *gain], [unit] * similar)


def _capacity_note(predictions: "pd.DataFrame") -> list[str]:
    """State the known capacities of a single beam. Several beams have them as columns."""
    if predictions["specimen"].nunique() != 1:
        return []
    beam = predictions.iloc[0].dropna()
    known = [f"{beam[name]:.1f} kNm {how}" for name, how in _CAPACITIES.items() if name in beam]
    return [f"The beam's capacity is {', and '.join(known)}."] if known else []

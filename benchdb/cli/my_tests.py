"""Show ``report --highlight``: one dataset's tests beside the others."""

from typing import TYPE_CHECKING

from benchdb.cli.analysis_options import Request
from benchdb.cli.common import Format
from benchdb.cli.to_file import send_text, writing_to

if TYPE_CHECKING:
    from benchdb.reporting.my_tests import MyTests

# With more, `benchdb ratios` is the better way to read them.
_MOST_SPECIMENS = 10


def show(request: Request, mine: "MyTests") -> None:
    """Show each model's figures on both sides, the single ratios, and what limits them."""
    from benchdb.reporting.my_tests import COLUMNS
    from benchdb.reporting.notes import caption_of

    out = request.out
    plain = not (out.for_machines or out.is_plain_text or out.columns or out.all_columns)
    limits = [*mine.limits(), *mine.advice()]
    if out.for_machines or out.all_columns:
        out.show(mine.board, COLUMNS, [mine.summary, *mine.notes(), *limits])
        return
    table = mine.models.drop(columns="fitted")  # The remarks say on which side.
    table = table.assign(model=table["title"]) if plain else table
    key = [name for name in COLUMNS if name != "remarks" or table["remarks"].any()]
    if not out.is_plain_text:
        key += ["sensitive_to"] if table["sensitive_to"].any() else []
        notes = [mine.summary, " ".join(mine.notes(plain=plain))]
        out.show(table, key, notes, caption=caption_of(mine.sample, mine.dataset))
        return
    with writing_to(out.output):
        hidden = (each.with_option for each in mine.hidden if each.switch != "models")
        out.show(table, key, mine.notes(), first=[mine.summary, *hidden])
        if not out.columns:
            send_text("\n" + _ratios(mine))
        if limits:
            send_text("\n")
            out.paragraphs(*limits)


def _ratios(mine: "MyTests") -> str:
    """Lay out the single ratios, with a row for each model, as a terminal is narrow."""
    import pandas as pd

    from benchdb._util.table_text import render
    from benchdb.reporting.my_tests import RATIO_MARKS, ratio_text

    ratios = mine.ratios[mine.ratios["model"].isin(mine.models["model"])]
    controls = mine.specimens["specimen_id"][mine.highlight.controls]
    ratios = ratios[ratios["predicted"].notna() & ~ratios["specimen_id"].isin(controls)]
    names = ratios.drop_duplicates("specimen_id").set_index("specimen_id")["specimen"].sort_index()
    if len(names) > _MOST_SPECIMENS:
        return "`benchdb ratios` with --dataset and --include-extrapolated lists each ratio.\n"
    if ratios.empty:
        return "No model has a ratio for these tests.\n"
    cells = list(map(ratio_text, ratios.to_dict("records")))
    wide = ratios.assign(cell=cells).pivot(index="model", columns="specimen_id", values="cell")
    wide = wide.reindex(index=ratios["model"].unique(), columns=names.index).fillna("–")
    table = pd.concat([wide.index.to_series(), wide], axis="columns")
    notes = [f"Measured / predicted. {RATIO_MARKS}"]
    return render(table.set_axis(["Model", *names], axis="columns"), Format.TABLE, notes=notes)

"""Browsing specimens, reviewing flags and duplicates, and excluding or restoring."""

from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np
import pandas as pd
import streamlit as st

from benchdb._util.plurals import count
from benchdb._util.progress import Progress
from benchdb._util.table_files import to_bytes
from benchdb.api.bench import Bench
from benchdb.fields import MEASURED, fields_of

from .. import access, blocks, text, work
from ..filters import View
from . import correcting

_WHO = ("specimen", "study", "dataset")
_LONG = ("citation", "source", "assumed", "note")
STANDINGS = {
    "all": "All tests",
    "counted": "Counted tests",
    "left_out": "Tests left out",
    "checked": "Tests checked against the paper",
}
SEVERITIES = {
    "doubtful": "Flags: suspect, or beyond a bound",
    "bound": "Flags: beyond a physical bound",
    "suspect": "Flags: suspect",
    "info": "Flags: corrections and conversions",
}
_MOST_NAMED = 8


def browse(view: View, standing: str, words: str) -> None:
    """The filtered specimens of one of the `STANDINGS`, with why any is left out."""
    table = _filtered(view, view.scores.specimens.assign(left_out=view.sample.omitted))
    if standing == "checked":
        table = table[table["checked"] == 1]
    elif standing != "all":
        table = table[table["left_out"].isna() == (standing == "counted")]
    if words:
        haystack = table["specimen"] + " " + table["study"].fillna("")
        table = table[haystack.str.contains(words, case=False, regex=False)]
    if table.empty:
        text.notice("No test matches. Change the search, or show all tests.")
        return
    fields = fields_of(view.kind)
    table = table.astype({field.name: "boolean" for field in fields if field.type == "boolean"})
    filled = [field.name for field in fields if table[field.name].notna().any()]
    remarks = [
        name
        for name in ("left_out", "left_out_reason", "flags")
        if table[name].fillna("").ne("").any()
    ]
    first = [*_WHO, MEASURED[view.kind], *remarks[:1]]
    columns = list(dict.fromkeys([*first, *sorted(filled, key=_LONG.__contains__), *remarks]))
    reviewable(
        view,
        count(len(table), "specimen"),
        "specimens",
        table[[*columns, "specimen_id", "revision"]],
        columns,
    )
    export = partial(view.store.bench.export, view.kind, datasets=view.selection.datasets)
    blocks.download(
        "Export these datasets whole, to edit and upload again",
        f"{view.kind}-tests.xlsx",
        lambda: to_bytes(export(), "xlsx"),
        icon=":material/download:",
        type="tertiary",
    )


def flags(view: View, severity: str) -> None:
    """The flags of one of the `SEVERITIES` on the filtered specimens."""
    table = view.store.remember(("flags", view.kind), partial(view.store.bench.flags, view.kind))
    wanted = ["suspect", "bound"] if severity == "doubtful" else [severity]
    table = _filtered(view, table[table["severity"].isin(wanted)])
    if table.empty:
        text.notice("None of the selected tests has such a flag.", "success")
        return
    columns = [
        "specimen",
        "study",
        "severity",
        "left_out",
        "message",
        *["original"] * (severity == "info"),
    ]
    note = "A test beyond a physical bound is left out of statistics until it is restored."
    reviewable(view, count(len(table), "flag"), "flags", table, columns, note)


def duplicates(view: View) -> None:
    """The groups of likely duplicates that touch the filtered specimens."""
    read = partial(view.store.bench.duplicates, view.kind)
    table = view.store.remember(("duplicates", view.kind), read)
    table = table[table["group"].isin(_filtered(view, table)["group"])]
    if table.empty:
        text.notice("None of the selected tests seems to be listed twice.", "success")
        return
    # The values themselves would not fit a row. The specimen's page gives them.
    differing = [len(said.split("; ")) if said else 0 for said in table["disagreement"]]
    table = table.assign(values_that_differ=differing)
    columns = ["group", *_WHO, "measured", "counts", "left_out", "values_that_differ"]
    columns += ["conversion"] * bool(table["conversion"].ne("").any())
    note = "A group counts once. Restore a row that is another test, or exclude the worse copy."
    title = count(table["group"].nunique(), "group") + " of likely duplicates"
    reviewable(view, title, "duplicates", table, columns, note)


def decide(bench: Bench, specimens: pd.DataFrame, *, checkable: bool = False) -> None:
    """A form to exclude or restore these specimens, at the ``revision`` that the page shows."""
    seen = dict(zip(specimens["specimen_id"], specimens["revision"], strict=True))

    def submit(action: str) -> None:
        reason = st.session_state["reason"]
        work.start("Saving", partial(_record, bench, action, seen, reason))

    def check() -> None:
        note = st.session_state["reason"]
        correcting.start(bench, partial(bench.check, list(seen), note, revision=seen))

    names = list(specimens["specimen"])
    more = f" and {len(names) - _MOST_NAMED:,} more" if len(names) > _MOST_NAMED else ""
    verbs = "Exclude, restore or mark" if checkable else "Exclude or restore"
    with st.form("decision", clear_on_submit=True, enter_to_submit=False):
        text.heading(f"{verbs} {', '.join(names[:_MOST_NAMED])}{more}")
        with st.container(horizontal=True, vertical_alignment="bottom"):
            st.text_input("Reason, which reports will show", key="reason")
            st.form_submit_button("Exclude", on_click=submit, args=["exclude"])
            st.form_submit_button("Restore", on_click=submit, args=["restore"])
            if checkable:
                st.form_submit_button("Mark as checked", on_click=check)


def _record(
    bench: Bench, action: str, seen: Mapping[int, int], reason: str, _: Progress, say: work.Say
) -> None:
    (bench.exclude if action == "exclude" else bench.include)(list(seen), reason, revision=seen)
    say(f"{action.title()}d {count(len(seen), 'specimen')}.", "success")


def _filtered(view: View, table: pd.DataFrame) -> pd.DataFrame:
    """The rows about specimens that match the filters, whether or not they count."""
    rows = np.union1d(view.sample.rows, view.sample.omitted.index)
    return table[table["specimen_id"].isin(view.scores.specimens["specimen_id"].take(rows))]


def reviewable(
    view: View, title: str, name: str, table: pd.DataFrame, columns: Sequence[str], note: str = ""
) -> pd.DataFrame:
    """A table of specimens to open, or to tick and decide on. Gives the rows ticked."""
    editable = access.may_edit()
    picked = blocks.table(
        title,
        name,
        table,
        columns,
        kind=view.kind,
        caption=[
            note,
            "Click a row to open it"
            + (", or tick rows to exclude, restore or mark as checked." if editable else "."),
        ],
        tallest=12,
        **blocks.opens("specimen", "specimen", table["specimen_id"], ticks=editable),
    )
    ticked: pd.DataFrame = table.iloc[picked["selection"]["rows"]]
    chosen = ticked.drop_duplicates("specimen_id")
    if len(chosen):
        if "revision" not in chosen:
            chosen = chosen.merge(
                view.store.scores(view.kind).specimens[["specimen_id", "revision"]]
            )
        decide(view.store.bench, chosen, checkable=True)
    if len(ticked) == 1:
        correcting.correction(view.store, view.store.bench.specimen(ticked["specimen_id"].iloc[0]))
    return ticked

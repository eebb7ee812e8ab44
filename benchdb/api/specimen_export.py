"""Export specimens, with columns that say which of them the statistics leave out, and why."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from benchdb.fields import fields_of
from benchdb.ingest.export import export_specimens
from benchdb.stats.selection.apply import load_sample
from benchdb.stats.selection.sample import Sample
from benchdb.stats.selection.selection import Selection
from benchdb.storage.database import Database

_KEY = ["dataset", "study", "specimen"]


def export_with_inclusion(
    db: Database, kind: str, datasets: Sequence[str], track: str | None
) -> pd.DataFrame:
    """Return one row per specimen, with ``left_out`` and its reason. See `Bench.export`."""
    table = export_specimens(db, kind, datasets)
    inclusion = _inclusion(load_sample(db, Selection(kind, datasets=datasets, track=track)))
    table = table.merge(inclusion[_KEY], on=_KEY)
    inclusion = table[_KEY].merge(inclusion, on=_KEY)
    after_fields = 1 + len(fields_of(kind))
    for position, name in enumerate(("left_out", "left_out_reason"), after_fields):
        table.insert(position, name, inclusion[name])
    return table


def _inclusion(sample: Sample) -> pd.DataFrame:
    """Return why each selected test is left out. Both columns are blank for a test that counts."""
    tests = sample.scores.specimens
    counted = tests.iloc[sample.rows]
    left_out = sample.omitted.reindex(tests.index)
    left_out[counted.index[counted["measured"].isna()]] = "no measured value"

    # The reason for a duplicate names the copy that counts instead.
    copies = counted.dropna(subset="duplicate_group").drop_duplicates("duplicate_group")
    names = copies["dataset"] + ", " + (copies["study"] + ", ").fillna("") + copies["specimen"]
    copy_of = tests["duplicate_group"].map(("Repeats " + names).set_axis(copies["duplicate_group"]))
    reasons = tests["left_out_reason"].mask(left_out == "duplicate", copy_of.astype("str"))
    reasons = reasons.where(left_out.notna() & (reasons != ""))

    table = tests[_KEY].assign(left_out=left_out, left_out_reason=reasons)
    return table.loc[np.union1d(sample.rows, sample.omitted.index)]

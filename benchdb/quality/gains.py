"""Notice when an edit leaves a beam's V_f behind the total shears that it was derived from."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
import sqlalchemy as sa

from benchdb.storage.specimens import load_specimens

COLUMNS = ["technique", "total_shear_kn", "frp_shear_kn"]
_ROUNDING_KN = 0.051
_MOST_NAMED = 5


def note_on_stale_gains(connection: sa.Connection, edits: Mapping[str, Mapping[Any, Any]]) -> str:
    """Return a warning if an unchanged V_f was the gain over a control and no longer is, or "".

    ``edits`` has the values that are about to be stored, by column and then by the id of the
    revision that they replace. Only `COLUMNS` matter.
    """
    before = load_specimens(connection, "shear", columns=COLUMNS).set_index("revision_id")
    after = before.copy()
    for name in edits.keys() & COLUMNS:
        after.loc[list(edits[name]), name] = list(edits[name].values())
    if before["total_shear_kn"].equals(after["total_shear_kn"]):
        return ""
    kept = before.index[before["frp_shear_kn"] == after["frp_shear_kn"]]
    stale = kept.intersection(_gains(before)).difference(_gains(after))
    if stale.empty:
        return ""
    names = before.loc[stale, "specimen"].tolist()
    more = f" and {len(names) - _MOST_NAMED:,} more" if names[_MOST_NAMED:] else ""
    return (
        f"The V_f of {', '.join(names[:_MOST_NAMED])}{more} was the total shear less that of a "
        "control beam. It is not recomputed, and no longer agrees: correct it, or import the whole "
        "series without V_f"
    )


def _gains(tests: pd.DataFrame) -> pd.Index:
    """Return the tests whose V_f is their total shear less that of a control in their study."""
    tests = tests.fillna({"study": ""}).assign(key=tests.index)
    controls = tests.loc[tests["technique"] == "none", ["dataset", "study", "total_shear_kn"]]
    beams = tests.dropna(subset=COLUMNS[1:])[["dataset", "study", "key", *COLUMNS]]
    pairs = beams.merge(
        controls.drop_duplicates(), on=["dataset", "study"], suffixes=("", "_of_control")
    )
    gain = pairs["total_shear_kn"] - pairs["total_shear_kn_of_control"]
    agrees = (pairs["frp_shear_kn"] - gain).abs() < _ROUNDING_KN
    return pd.Index(pairs.loc[agrees & (pairs["technique"] != "none"), "key"]).unique()

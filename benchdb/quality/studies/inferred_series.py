"""Series of tests in a dataset that names no studies.

A compiler copies one paper after another, and a laboratory varies the concrete or the FRP in one
size of specimen. So rows that lie close together and share two of those three are one series.
Where in doubt, rows are joined: too few series widen an interval, too many make it falsely narrow.
"""

import numpy as np
import pandas as pd

from benchdb.quality.duplicates.rounding import Mask, Rows, components, gap

MOULDS = {
    "bond": ["technique", "concrete_width_mm"],
    "shear": ["web_width_mm", "height_mm"],
    "flexure": ["width_mm", "height_mm"],
}
_REACH = 8  # batches: stretches of rows with one mould, concrete and FRP
_SAME_PLY = 0.012
_MOST_PLIES = 6


def find_series(tests: pd.DataFrame, kind: str) -> Rows:
    """A number for each row of one dataset, given in the file's order. All -1 if it shows none."""
    mould, concrete, fibre, frp = (
        _codes(tests[columns])
        for columns in (
            MOULDS[kind],
            ["fc_mpa"],
            ["frp_modulus_gpa"],
            ["frp_modulus_gpa", "frp_thickness_mm"],
        )
    )
    thickness = tests["frp_thickness_mm"].to_numpy(float)
    batch = _codes(pd.DataFrame({"mould": mould, "concrete": concrete, "frp": frp}))

    def related(a: Rows, b: Rows) -> Mask:
        product = (fibre[a] == fibre[b]) & _plies_of_one_sheet(thickness[a], thickness[b])
        shared = np.sum([mould[a] == mould[b], concrete[a] == concrete[b], product], axis=0)
        return np.asarray(shared >= 2)

    rows = np.arange(len(tests))
    links = [(rows, _first_with(batch))]  # a batch that comes back, however much later
    if 2 * related(rows[:-1], rows[1:]).sum() >= len(rows) - 1:
        starts = np.flatnonzero(np.diff(batch, prepend=-1))
        for offset in range(1, _REACH + 1):
            a, b = starts[:-offset], starts[offset:]
            together = related(a, b)
            links.append((a[together], b[together]))
    else:  # sorted or shuffled, so nearness says nothing
        for trait in (concrete, fibre):
            links.append((rows, _first_with(mould * len(rows) + trait)))
    series = components(len(rows), *np.concatenate(links, axis=1))
    alone = np.bincount(series)[series] == 1
    return np.full(len(rows), -1, np.intp) if 2 * alone.sum() > len(rows) else series


def _plies_of_one_sheet(x: np.ndarray, y: np.ndarray) -> Mask:
    thin, thick = np.minimum(x, y), np.maximum(x, y)
    plies = np.minimum(np.round(thick / thin), _MOST_PLIES)
    return ~(gap(thin * plies, thick) > _SAME_PLY)


def _codes(columns: pd.DataFrame) -> Rows:
    """A number shared by equal rows, where unknown equals unknown."""
    return np.asarray(pd.factorize(pd.util.hash_pandas_object(columns, index=False))[0])


def _first_with(keys: Rows) -> Rows:
    _, first, place = np.unique(keys, return_index=True, return_inverse=True)
    return first[place]

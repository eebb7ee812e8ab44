"""Infer series of tests in a dataset that states no studies, by single-linkage clustering.

A compiler copies one paper after another, and a laboratory usually varies the concrete or the FRP
in one size of specimen. So two rows are linked if they are near each other in the file, and share
two of these: specimen size, concrete strength, FRP product. A series is a connected component of
the links. A "batch" is a stretch of consecutive rows with the same size, concrete and FRP.

In doubt, rows are joined. Too few series only widen a confidence interval, but too many make it
falsely narrow.
"""

import numpy as np
import pandas as pd

from benchdb.quality.duplicates.rounding import (
    Mask,
    Rows,
    connected_components,
    relative_difference,
)

SIZE_FIELDS = {
    "bond": ["technique", "concrete_width_mm"],
    "shear": ["web_width_mm", "height_mm"],
    "flexure": ["width_mm", "height_mm"],
}
"""The fields that describe the size of a specimen, for each kind of test."""

_MOST_BATCHES_APART = 8  # the greatest distance between two linked batches, counted in batches
_SAME_PLY = 0.012  # relative tolerance on a thickness that is a whole number of plies
_MOST_PLIES = 6


def find_series(tests: pd.DataFrame, kind: str) -> Rows:
    """Cluster the rows of one dataset into series.

    If fewer than half of the neighbouring rows are related, the file is taken as sorted or
    shuffled. Rows are then linked at any distance, by the size and either the concrete strength or
    the FRP's modulus.

    Args:
        tests: The rows, in the order of their file.
        kind: "bond", "shear" or "flexure".

    Returns:
        A series number for each row. All are -1 if over half of the rows would be alone.
    """
    size, concrete, fibre, frp = (
        _codes(tests[columns])
        for columns in (
            SIZE_FIELDS[kind],
            ["fc_mpa"],
            ["frp_modulus_gpa"],
            ["frp_modulus_gpa", "frp_thickness_mm"],
        )
    )
    thickness = tests["frp_thickness_mm"].to_numpy(float)
    batch = _codes(pd.DataFrame({"size": size, "concrete": concrete, "frp": frp}))

    def related(a: Rows, b: Rows) -> Mask:
        product = (fibre[a] == fibre[b]) & _plies_of_one_sheet(thickness[a], thickness[b])
        shared = np.sum([size[a] == size[b], concrete[a] == concrete[b], product], axis=0)
        return np.asarray(shared >= 2)

    rows = np.arange(len(tests))
    links = [(rows, _first_with(batch))]  # identical rows are linked at any distance
    if 2 * related(rows[:-1], rows[1:]).sum() >= len(rows) - 1:
        starts = np.flatnonzero(np.diff(batch, prepend=-1))
        for offset in range(1, _MOST_BATCHES_APART + 1):
            a, b = starts[:-offset], starts[offset:]
            together = related(a, b)
            links.append((a[together], b[together]))
    else:  # the file is sorted or shuffled, so a row's position is no evidence
        for trait in (concrete, fibre):
            links.append((rows, _first_with(size * len(rows) + trait)))
    series = connected_components(len(rows), *np.concatenate(links, axis=1))
    alone = np.bincount(series)[series] == 1
    return np.full(len(rows), -1, np.intp) if 2 * alone.sum() > len(rows) else series


def _plies_of_one_sheet(x: np.ndarray, y: np.ndarray) -> Mask:
    """Return whether one thickness is 1 to 6 times the other, or either is unknown."""
    thin, thick = np.minimum(x, y), np.maximum(x, y)
    plies = np.minimum(np.round(thick / thin), _MOST_PLIES)
    return ~(relative_difference(thin * plies, thick) > _SAME_PLY)


def _codes(columns: pd.DataFrame) -> Rows:
    """Return a label that is shared by equal rows. Two unknown values count as equal."""
    return np.asarray(pd.factorize(pd.util.hash_pandas_object(columns, index=False))[0])


def _first_with(keys: Rows) -> Rows:
    """Return, for each row, the position of the first row that has the same key."""
    _, first, place = np.unique(keys, return_index=True, return_inverse=True)
    return first[place]

"""Compare numbers that may have been rounded; also blocking by size and connected components."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Rows = NDArray[np.intp]
"""Row positions, or an integer label for each row."""
Mask = NDArray[np.bool_]
Floats = NDArray[np.float64]

_MOST_DECIMALS = 6


def relative_difference(x: Any, y: Any) -> Floats:
    """Return |x − y|/max(x, y) for values that are not negative; NaN if either is unknown."""
    return np.asarray(np.abs(x - y) / np.maximum(np.maximum(x, y), 1e-300))


def decimals(x: Floats) -> NDArray[np.intp]:
    """Return the number of decimal places that each value needs, up to 6."""
    places = np.full(len(x), _MOST_DECIMALS)
    for count in reversed(range(_MOST_DECIMALS)):
        places[np.abs(x - x.round(count)) <= 1e-12 * x] = count
    return places


def rounds_to(x: Floats, y: Floats) -> Mask:
    """Return whether the value with fewer decimals could be the other value, rounded."""
    return np.asarray(np.abs(x - y) <= 0.500001 * 10.0 ** -np.minimum(decimals(x), decimals(y)))


def resolution(x: Floats) -> Floats:
    """Return one unit of each value's last written digit, as a fraction of the value."""
    with np.errstate(divide="ignore"):
        return np.asarray(10.0 ** -decimals(x) / x)


def block_numbers(first: Floats, second: Floats, tolerance: float) -> Rows:
    """Assign each row to a block, so that only rows of one block need comparing (blocking).

    Each size is sorted, and split wherever two neighbouring values differ by more than the
    tolerance. Unlike bins with fixed edges, this never separates two values that agree.

    Args:
        first: One size of each row, such as the width. An unknown size is taken as 0.
        second: Another size of each row, such as the height.
        tolerance: The largest relative difference between sizes that agree.

    Returns:
        A block number for each row.
    """
    block = np.zeros(len(first), np.intp)
    for sizes in (first, second):
        distinct, place = np.unique(np.nan_to_num(sizes), return_inverse=True)
        steps = np.concatenate(
            [[0], np.cumsum(relative_difference(distinct[1:], distinct[:-1]) > tolerance)]
        )
        block = block * (len(distinct) + 1) + steps[place]
    return block


def connected_components(size: int, a: Rows, b: Rows) -> Rows:
    """Find the connected components of a graph with ``size`` nodes and the edges ``a[i], b[i]``.

    Returns:
        For each node, the lowest node of its component.
    """
    label = np.arange(size)
    while (apart := label[a] != label[b]).any():
        x, y = label[a[apart]], label[b[apart]]
        np.minimum.at(label, np.maximum(x, y), np.minimum(x, y))
        while ((above := label[label]) != label).any():
            label = above
    return label

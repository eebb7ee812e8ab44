"""When two numbers are the same number, written by different people."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Rows = NDArray[np.intp]
Mask = NDArray[np.bool_]
Floats = NDArray[np.float64]

_MOST_DECIMALS = 6


def gap(x: Any, y: Any) -> Floats:
    """The difference over the greater value; NaN if either is unknown."""
    return np.asarray(np.abs(x - y) / np.maximum(np.maximum(x, y), 1e-300))


def decimals(x: Floats) -> NDArray[np.intp]:
    """The decimal places that each value is written with."""
    places = np.full(len(x), _MOST_DECIMALS)
    for count in reversed(range(_MOST_DECIMALS)):
        places[np.abs(x - x.round(count)) <= 1e-12 * x] = count
    return places


def rounds_to(x: Floats, y: Floats) -> Mask:
    """Whether the value with fewer decimals could be the other one, rounded."""
    return np.asarray(np.abs(x - y) <= 0.500001 * 10.0 ** -np.minimum(decimals(x), decimals(y)))


def blocks(first: Floats, second: Floats, tolerance: float) -> Rows:
    """A number shared by all rows whose two sizes could agree.

    Blocks part only at a gap between the sizes present, so no pair straddles a fixed bin's edge.
    """
    block = np.zeros(len(first), np.intp)
    for sizes in (first, second):
        distinct, place = np.unique(np.nan_to_num(sizes), return_inverse=True)
        steps = np.concatenate([[0], np.cumsum(gap(distinct[1:], distinct[:-1]) > tolerance)])
        block = block * (len(distinct) + 1) + steps[place]
    return block


def components(size: int, a: Rows, b: Rows) -> Rows:
    """For each of ``size`` rows, the first row that the pairs ``a[i], b[i]`` connect it with."""
    label = np.arange(size)
    while (apart := label[a] != label[b]).any():
        x, y = label[a[apart]], label[b[apart]]
        np.minimum.at(label, np.maximum(x, y), np.minimum(x, y))
        while ((above := label[label]) != label).any():
            label = above
    return label

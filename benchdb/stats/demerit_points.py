"""Collins' demerit points: a penalty for ratios that are unsafe or wasteful.

Each ratio of measured to predicted falls in one of six bands. A model's score is the sum, over
the bands, of the percentage of tests in the band times the band's points. Fewer are better.

Reference: M. P. Collins (2001), Evaluation of shear design procedures for concrete structures,
as applied by Oller (2005), chapter 5.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from benchdb.adapter.batch import Floats


@dataclass(frozen=True)
class Band:
    """One band of ratios, from ``low`` up to ``high``, and the points that it costs."""

    column: str
    label: str
    low: float
    high: float
    points: int

    @property
    def span(self) -> str:
        """The band's ratios as text, such as "0.65–0.85"."""
        if self.low == 0:
            return f"< {self.high:.2f}"
        return f"> {self.low:.2f}" if math.isinf(self.high) else f"{self.low:.2f}–{self.high:.2f}"


BANDS = (
    Band("band_extremely_dangerous", "Extremely dangerous", 0.0, 0.50, 10),
    Band("band_dangerous", "Dangerous", 0.50, 0.65, 5),
    Band("band_low_safety", "Low safety", 0.65, 0.85, 2),
    Band("band_appropriate", "Appropriate safety", 0.85, 1.30, 0),
    Band("band_conservative", "Conservative", 1.30, 2.00, 1),
    Band("band_extremely_conservative", "Extremely conservative", 2.00, math.inf, 2),
)
POINTS = np.array([band.points for band in BANDS], dtype=float)

# Division can put a ratio that is on an edge, such as 1.105 / 1.3, just on the wrong side.
_ROUNDING = 1e-12
_EDGES = np.array([band.low - _ROUNDING for band in BANDS[1:-1]] + [BANDS[-1].low + _ROUNDING])


def band_of(ratios: Floats) -> NDArray[np.intp]:
    """Return each ratio's index in `BANDS`. An edge belongs to the band above it, except 2.00."""
    return np.searchsorted(_EDGES, ratios)


def points_per_test(ratios: Floats) -> Floats:
    """Return 100 times each ratio's points, so that their mean is the demerit points."""
    return np.asarray(100 * POINTS[band_of(ratios)])

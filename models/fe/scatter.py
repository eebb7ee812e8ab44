"""The scatter of a beam's peak, from runs that differ by less than any test could measure.

Neighbouring diagonal cracks compete, and the least difference decides which of them opens. So
even a converged run is one of several paths, each with its own peak.
"""

from dataclasses import dataclass, replace
from statistics import multimode

import numpy as np

from benchdb.adapter import Parameters

from .analysis import Analysis, analyse
from .beam import Beam
from .crack_laws import Concrete

STRENGTH_SHIFT = 0.003
STEP_SHIFT = 0.03
SCATTER = 0.06
"""The least half-width of the range, as a share of the peak.

In `benchmarks/finite_element_sensitivity.py`, nine in ten predictions of a beam lie within 5 % of
another. One point is added, as only nine beams gave that figure.
"""


@dataclass(frozen=True)
class Runs:
    """Analyses of one beam, from the weakest concrete and the fewest steps to the other end."""

    every: tuple[Analysis, ...]

    @property
    def failed(self) -> list[Analysis]:
        """The runs in which the beam failed, by their peaks."""
        known = (run for run in self.every if np.isfinite(run.peak_load))
        return sorted(known, key=lambda run: run.peak_load)

    @property
    def median(self) -> Analysis:
        """The middle run, or the lower of two. Unless most gave a peak, one that gave none."""
        if 2 * len(failed := self.failed) > len(self.every):
            return failed[(len(failed) - 1) // 2]
        return next(run for run in self.every if np.isnan(run.peak_load))

    @property
    def range(self) -> tuple[float, float]:
        """The least and the greatest peak, widened to `SCATTER` on each side of the median.

        A few runs often agree by chance, so their own range is too narrow.
        """
        peaks = [run.peak_load for run in self.failed]
        peaks += [factor * self.median.peak_load for factor in (1 - SCATTER, 1 + SCATTER)]
        return min(peaks), max(peaks)

    @property
    def mode(self) -> str:
        """The commonest; in a tie, the median run's."""
        median = self.median
        return multimode([median.mode, *(run.mode for run in self.failed if run is not median)])[0]


def perturbed_runs(beam: Beam, concrete: Concrete, p: Parameters) -> Runs:
    """Shift the concrete's strengths and the step count evenly, about one run that is as given."""
    middle = int(p.runs) // 2
    shifts = (np.arange(int(p.runs)) - middle) / max(middle, 1)
    return Runs(
        tuple(
            analyse(
                beam,
                _stronger(concrete, 1 + STRENGTH_SHIFT * shift),
                rows=int(p.elements_in_height),
                steps_to_yield=p.steps_to_yield * (1 + STEP_SHIFT * shift),
                tolerance=p.tolerance,
            )
            for shift in shifts
        )
    )


def _stronger(concrete: Concrete, factor: float) -> Concrete:
    return replace(
        concrete,
        tensile_strength=factor * concrete.tensile_strength,
        strength=factor * concrete.strength,
    )

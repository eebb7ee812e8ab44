"""Made-up studies with a known truth. `python -m tests.tracks.simulated` prints the error rates."""

import numpy as np
from scipy.special import ndtr

from benchdb.stats import BANDS
from benchdb.stats.bootstrap import Resampling
from benchdb.stats.selection.studies import Studies
from benchdb.stats.significance import PairedComparison

SHARED, OWN = (0.10, 0.07), (0.12, 0.08)
"""Standard deviations of ln(ratio) between and within studies: in all models, and in each."""

RESAMPLING = Resampling(resamples=500)


def contest(random, count, criterion, scales=(1, 1), shifts=None):
    """``count`` studies of very unequal size. A model's own errors are multiplied by its scale."""
    while True:
        sizes = np.ceil(random.lognormal(1.4, 0.8, count)).astype(int)
        if sizes.max() <= sizes.sum() / 2 and sizes.sum() >= 20:
            break
    study = np.repeat(np.arange(count), sizes)

    def errors(between, within):
        return random.normal(0, between, count)[study] + random.normal(0, within, len(study))

    shared, shifts = errors(*SHARED), shifts or [0] * len(scales)
    ratios = {
        f"m{number}": np.exp(shift + shared + scale * errors(*OWN))
        for number, (scale, shift) in enumerate(zip(scales, shifts, strict=True))
    }
    return PairedComparison(
        criterion, ratios, Studies(study, np.zeros(len(study), bool), False), RESAMPLING
    )


def truth(criterion, scale, shift=0):
    spread = np.hypot(np.hypot(*SHARED), scale * np.hypot(*OWN))
    if criterion == "log_std":
        return spread
    edges = np.array([-np.inf, *np.log([band.low for band in BANDS[1:]]), np.inf])
    return 100 * np.diff(ndtr((edges - shift) / spread)) @ [band.points for band in BANDS]


def twins_told_apart(random, count, criterion):
    """Two equally good models, beside a poor one."""
    return contest(random, count, criterion, (1, 1, 5)).differ("m0", "m1")


def best_of_fifteen_wins(random, count, criterion):
    """Fifteen models, none better than the baseline, m0."""
    return bool(contest(random, count, criterion, [1] * 16).better_than("m0"))


def rank_is_missed(random, count, criterion):
    """The best of six models that are nearly alike, which is the hardest case."""
    return contest(random, count, criterion, 1 + 0.001 * np.arange(6)).rank_interval("m0")[0] > 1


def difference_is_missed(random, count, criterion):
    """A model against a rival that scatters more and is more conservative."""
    low, high, _ = contest(random, count, criterion, (1, 1.5), (0, 0.1)).interval("m0", "m1")
    return not low <= truth(criterion, 1) - truth(criterion, 1.5, 0.1) <= high


def rate(event, count, criterion, trials):
    """In percent."""
    random = np.random.default_rng(count)
    return 100 * np.mean([event(random, count, criterion) for _ in range(trials)])


if __name__ == "__main__":
    for event in (twins_told_apart, best_of_fifteen_wins, rank_is_missed, difference_is_missed):
        for criterion in ("demerit_points", "log_std"):
            rates = {count: round(rate(event, count, criterion, 2000), 1) for count in (8, 25, 100)}
            print(
                event.__name__, criterion, ", ".join(f"{k} studies {v} %" for k, v in rates.items())
            )

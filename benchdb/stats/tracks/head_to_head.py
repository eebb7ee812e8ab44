"""Two models that predict a range, compared test by test as their publication compares them."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from benchdb.stats.selection.apply import select_on_track
from benchdb.stats.selection.sample import Sample

ALL_SERIES = "All"


@dataclass(frozen=True, eq=False)
class HeadToHead:
    """The result of `head_to_head`.

    Attributes:
        names: What a sentence calls each model, by id. The proposed one comes first.
        tests: A row a test and model: ``measured``, the range from ``low`` to ``high`` with its
            midpoint ``predicted``, and whether that is ``closer`` than the other model's.
        summary: A row a model, for all the tests and then for each study: how often it is
            ``closer``, how many tests lie ``below``, ``inside`` and ``above`` its range, their
            ``mean`` ratio, and ``mean_to_low``, their mean ratio to the range's low end.
    """

    names: dict[str, str]
    tests: pd.DataFrame
    summary: pd.DataFrame

    @property
    def labels(self) -> dict[str, str]:
        """The ``names`` as a table or a legend gives them."""
        return {model: name[0].upper() + name[1:] for model, name in self.names.items()}

    @property
    def title(self) -> str:
        """The heading of the comparison."""
        return "The " + " against the ".join(self.names.values())


def head_to_head(sample: Sample) -> HeadToHead | None:
    """Compare the two models that a track names, on their publication's tests.

    The track's rules do not apply. They ask for inputs that only other models need.

    Returns:
        None if the track names no models, or if the sample leaves out either or all their tests.
    """
    track, scores = sample.track, sample.scores.stored
    if not track or not (pair := track.head_to_head) or pair.names.keys() - set(sample.models):
        return None
    selection = replace(sample.selection, models=tuple(pair.names), bound="mid")
    both = select_on_track(scores, selection, replace(track, rules=())).shared_by(*pair.names)
    tests = both.points(zeros=True)
    tests = tests[tests["dataset"] == pair.dataset].reset_index(drop=True)
    if tests.empty:
        return None
    error = (tests["predicted"] - tests["measured"]).abs()
    measured, low, high = tests["measured"], tests["low"], tests["high"]
    tests["closer"] = error < error.groupby(tests["specimen_id"]).transform("max")
    tests["study"] = tests["study"].fillna("unknown")
    figures = tests.assign(
        below=measured < low,
        inside=measured.between(low, high),
        above=measured > high,
        to_low=measured / low.replace(0, np.nan),
    )
    summary = (
        pd.concat([figures.assign(study=ALL_SERIES), figures])
        .groupby(["study", "model"], sort=False)
        .agg(
            n=("ratio", "size"),
            **{name: (name, "sum") for name in ("closer", "below", "inside", "above")},
            mean=("ratio", "mean"),
            mean_to_low=("to_low", "mean"),
        )
        .loc[[ALL_SERIES, *tests["study"].unique()]]
    )
    columns = ["specimen_id", "study", "specimen", "model", "measured", "low", "predicted", "high"]
    return HeadToHead(dict(pair.names), tests[[*columns, "closer"]], summary.reset_index())

"""Influence analysis: which studies are most worth checking against their papers.

Each study's unchecked tests are left out in turn, to see how far that moves a track's leader.
"""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np
import pandas as pd

from benchdb.quality.curation.records import count
from benchdb.stats.demerit_points import points_per_test
from benchdb.stats.selection.sample import Sample
from benchdb.stats.significance import TIE

_DISPUTES = ("duplicates-disagree", "converted-repeat", "disputed-moment", "disputed-mode")


def worth_checking(
    members: pd.DataFrame, flags: pd.DataFrame, tracks: Iterable[tuple[Sample, Sequence[str]]]
) -> pd.DataFrame:
    """List the studies that have a reason to be checked, the most important first.

    Args:
        members: The specimens with their studies, from `list_members`.
        flags: The flags on suspect and impossible values, from `list_flags`.
        tracks: Each track's sample, with the ids of its ranked rows.

    Returns:
        A row a study. Of its unchecked tests, ``disputed`` differ between compilations, and
        ``flagged`` have another flag. ``decides`` names the tracks that have another leader without
        those tests, and ``swing`` is the most that they change a track's lead.
    """
    disputes = flags["code"].isin(_DISPUTES)
    rows = members.dropna(subset="programme").sort_values("duplicate_rank", kind="stable")
    rows = rows.assign(
        disputed=rows["specimen_id"].isin(flags.loc[disputes, "specimen_id"]),
        flagged=rows["specimen_id"].isin(flags.loc[~disputes, "specimen_id"]),
    )
    told = {"programme": "first", "flagged": "first", "disputed": "any", "checked": "any"}
    tests = rows.groupby(["kind", "test"]).agg(told).reset_index()
    tests[["flagged", "disputed"]] &= ~tests[["checked"]].to_numpy(bool)
    tests = tests.assign(tests=1, doubtful=tests["flagged"] | tests["disputed"])
    counts = ["tests", "checked", "flagged", "disputed", "doubtful"]
    table = tests.groupby(["programme", "kind"])[counts].sum().astype(int)

    effects = pd.DataFrame(
        [effect for sample, ranked in tracks for effect in _effects(sample, ranked)],
        columns=["programme", "kind", "decides", "swing"],
    ).groupby(["programme", "kind"])
    table["decides"] = effects["decides"].agg(lambda names: "; ".join(filter(None, names)))
    table["swing"] = effects["swing"].max().astype(float)
    table = table.astype({"decides": "str"}).fillna({"decides": "", "swing": 0.0})
    table = table.assign(decisive=table["decides"] != "").query("decisive or doubtful > 0")
    table = table.sort_values(["decisive", "doubtful", "swing"], ascending=False, kind="stable")
    table = table.reset_index().rename(columns={"programme": "study"})
    table["why"] = pd.array([_why(row) for _, row in table.iterrows()], dtype="str")
    return table.drop(columns=["decisive", "doubtful"])


def _effects(sample: Sample, ranked: Sequence[str]) -> Iterator[tuple[str, str, str, float]]:
    """Yield, for each study, its kind, the track if it decides it, and the change in the lead."""
    if sample.track is None or len(ranked) < 2:
        return
    points = pd.DataFrame({m: points_per_test(sample.judged(m)) for m in ranked})
    unchecked = points.groupby(sample.specimens["programme"].mask(sample.specimens["checked"] == 1))
    left = len(points) - unchecked.size()
    without = (points.sum() - unchecked.sum()).div(left, axis="index")[left > 0]
    leader = points.mean().idxmin()

    def lead(means: pd.DataFrame) -> np.ndarray:
        return np.asarray(means.drop(columns=leader).min(axis="columns") - means[leader])

    whole = lead(points.mean().to_frame().T)[0]
    for programme, margin in zip(without.index, lead(without), strict=True):
        # Where two lead together, no programme is the cause of either's lead.
        decides = sample.track.id if whole > TIE and margin < -TIE else ""
        yield programme, sample.track.kind, decides, abs(margin - whole)


def _why(row: pd.Series) -> str:
    reasons = {
        "decides": f"decides who comes first on {row['decides'].replace('; ', ' and ')}",
        "disputed": f"{count(row['disputed'], 'test')} disputed",
        "flagged": f"{count(row['flagged'], 'test')} flagged",
    }
    return "; ".join(words for name, words in reasons.items() if row[name])

"""Influence analysis: which studies are most worth checking against their papers.

Each study's unchecked tests are left out in turn, to see how far that moves a track's leader.
"""

from collections.abc import Iterable, Iterator, Sequence

import pandas as pd

from benchdb._util.plurals import count
from benchdb.stats.metrics import METRICS
from benchdb.stats.selection.sample import Sample
from benchdb.stats.significance import TIE

_DISPUTES = ("duplicates-disagree", "converted-repeat", "disputed-moment", "disputed-mode")


def worth_checking(
    members: pd.DataFrame, flags: pd.DataFrame, tracks: Iterable[tuple[Sample, Sequence[str], str]]
) -> pd.DataFrame:
    """List the studies that have a reason to be checked, the most important first.

    Args:
        members: The specimens with their studies, from `list_members`.
        flags: The flags on suspect and impossible values, from `list_flags`.
        tracks: Each track's sample, the ids of its ranked models, and the metric that ranks them.

    Returns:
        A row a study. Of its unchecked tests, ``disputed`` differ between compilations, and
        ``flagged`` have another flag. ``decides`` names the tracks that have another leader without
        those tests, and ``swing`` is the most that they change a lead in demerit points.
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
        [effect for track in tracks for effect in _effects(*track)],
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


def _effects(
    sample: Sample, ranked: Sequence[str], metric: str
) -> Iterator[tuple[str, str, str, float]]:
    """Yield, for each study, its kind, the track if it decides it, and the change in the lead."""
    if sample.track is None or len(ranked) < 2:
        return
    lead, without = _leads(sample, ranked, metric)
    lead_in_points, in_points_without = _leads(sample, ranked, "demerit_points")
    for study, margin in without.items():
        # Where two lead together, no study is the cause of either's lead.
        decides = sample.track.id if lead > TIE and margin < -TIE else ""
        yield str(study), sample.track.kind, decides, abs(in_points_without[study] - lead_in_points)


def _leads(sample: Sample, ranked: Sequence[str], metric: str) -> tuple[float, pd.Series]:
    """Return the leader's margin in mean loss, and that without each study's unchecked tests."""
    losses = pd.DataFrame({m: METRICS[metric].losses(sample.judged(m)) for m in ranked})
    unchecked = losses.groupby(sample.specimens["programme"].mask(sample.specimens["checked"] == 1))
    left = len(losses) - unchecked.size()
    without = (losses.sum() - unchecked.sum()).div(left, axis="index")[left > 0]
    means = losses.mean()
    leader = means.idxmin()
    margins = without.drop(columns=leader).min(axis="columns") - without[leader]
    return float(means.drop(leader).min() - means[leader]), margins


def _why(row: pd.Series) -> str:
    reasons = {
        "decides": f"decides who comes first on {row['decides'].replace('; ', ' and ')}",
        "disputed": f"{count(row['disputed'], 'test')} disputed",
        "flagged": f"{count(row['flagged'], 'test')} flagged",
    }
    return "; ".join(words for name, words in reasons.items() if row[name])

"""A sample in words: the subset, the run, and the tests that were left out."""

import numpy as np

from benchdb.stats.selection.sample import Sample


def sample_notes(sample: Sample, *, plain: bool = False, brief: bool = False) -> list[str]:
    """Return the sentences that must stand beside a sample's numbers.

    Args:
        sample: The selected tests.
        plain: Write for a page: call models by their titles, and name no commands.
        brief: Write one paragraph, for beside a track's answer, which has the other facts.
    """
    scores, score = sample.scores, how_to_score(plain)
    notes = [f"Subset: {sample.subset}. Specimens: {len(sample.rows):,}."]
    if scores.running:
        notes.append(f"Run {scores.last_run} has not ended, so these numbers may still change.")
    elif scores.last_run and not scores.edited_since:
        notes.append(f"Data and scores of run {scores.last_run}.")
    elif scores.last_run and not scores.waiting:  # or else the subset names the run
        notes.append(
            f"Scores of run {scores.last_run}; the data have been edited since. "
            f"{score} for a run number to cite."
        )
    if sample.left_out:
        reasons = "; ".join(f"{why}: {n:,}" for why, n in sample.left_out.items())
        notes.append(
            f"Left out besides: {len(sample.omitted):,}" + ("." if brief else f" ({reasons}).")
        )
    if unmeasured := int(np.isnan(sample.measured).sum()):
        notes.append(f"With no measured value, and so no ratio: {unmeasured:,}.")
    if zeros := int((sample.measured == 0).sum()):
        notes.append(f"With a measured value of zero, counted as a ratio of zero: {zeros:,}.")
    if not brief and (sample.checked_share > 0 or (sample.track and len(sample.rows))):
        notes.append(f"Checked against their original papers: {_share(sample.checked_share)}.")
    if scores.specimens.empty:
        how = "import or fetch some" if plain else "`benchdb ingest` or `fetch` adds some"
        notes.append(f"There are no {scores.kind} tests yet: {how}.")
    elif not len(sample.rows):
        notes.append(
            "No test is left in this selection" + ("." if sample.track else ": loosen a filter.")
        )
    elif not scores.stored.models:
        notes.append(f"No {scores.kind} model has scores yet: {score.lower()}.")
    if brief:
        return [" ".join(notes)]
    if plain and sample.common:
        return [*notes, *sample.common.notes(scores.titles.__getitem__)]
    return [*notes, *sample.cautions]


def how_to_score(plain: bool) -> str:
    """Return the advice to score again, for a page (``plain``) or for the command line."""
    return "Score again" if plain else "Run `benchdb score`"


def _share(percentage: float) -> str:
    if 0 < percentage < 1 or 99 < percentage < 100:
        return "under 1 %" if percentage < 1 else "over 99 %"
    return f"{percentage:.0f} %"

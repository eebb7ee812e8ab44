"""The README's findings and the manual's verdicts, written from the tracks.

`python -m scripts.write_findings`, in a checkout, scores the public tests and rewrites both.
"""

import re
import sys
import tempfile
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import pandas as pd

from benchdb._util.table_text import markdown_text, render
from benchdb.errors import BenchdbError
from benchdb.fields import KINDS
from benchdb.reporting.track_report import TrackReport, assess, assess_all
from benchdb.stats.comparison import compare
from benchdb.stats.selection.apply import select
from benchdb.stats.selection.scores import load_scores
from benchdb.storage.database import Database

_BLOCK = re.compile(r"(?<=<!-- findings -->\n).*?(?=<!-- /findings -->)", re.DOTALL)
_OLLER = "oller2005"

Reports = Mapping[str, TrackReport]


def findings(db: Database) -> dict[str, str]:
    """By page: the Markdown that stands between its marks."""
    every = assess_all(*(load_scores(db, kind) for kind in KINDS))
    reports = {each.track.id: each for each in every if not each.track.saved_in}
    return {"docs/tracks.md": _verdicts(reports), "README.md": _summary(reports)}


def with_findings(page: str, block: str) -> str:
    """A page's text, with this block between its marks."""
    text, count = _BLOCK.subn(lambda _: block, page)
    if count != 1:
        raise BenchdbError("A page needs the lines <!-- findings --> and <!-- /findings -->, once.")
    return text


def _summary(reports: Reports) -> str:
    table = render(pd.DataFrame(map(_row, reports.values())), "markdown")
    beaten = [each.track.title for each in reports.values() if each.wins]
    outcome = f"only on {' and '.join(beaten)}" if beaten else "on no track"
    return (
        f"{table}\n"
        f"- The best model clearly beats the no-mechanics baseline {outcome}.\n"
        f"- {markdown_text(_ollers_lead(reports))}\n"
    )


def _row(report: TrackReport) -> dict[str, str]:
    board, leaders = report.board.set_index("model"), report.leaders
    best = "none is ranked"
    if leaders:
        row = board.loc[leaders[0]]
        recalled = " (equations from memory)" if row["origin"] == "memory" else ""
        best = f"{row['title']}{recalled}: {row['demerit_points']:.0f}"
        best += f", tied with {len(leaders) - 1} more" if leaders[1:] else ""
    beaten = f"on {' and '.join(report.wins)}" if report.wins else "no"
    return {
        "Track": report.track.title,
        "Tests (studies)": f"{report.n:,} ({report.studies:,})",
        "Fewest demerit points": best,
        "Baseline": f"{board['demerit_points'][report.baseline]:.0f}",
        "Beaten?": "too few studies" if report.shortfall else beaten,
    }


def _ollers_lead(reports: Reports) -> str:
    """Her criterion against the best of today's codes, and where the difference arises."""
    whole, cracks, ends = (reports[name] for name in ("peeling", "ic-debonding", "end-debonding"))
    board = whole.board
    code = board[board["current_code"] & board["rank"].notna()].iloc[0]
    everywhere, at_cracks, at_ends = (
        compare(each.sample, _OLLER, code["model"]).iloc[0] for each in (whole, cracks, ends)
    )
    share = at_ends["difference"] * ends.n / (everywhere["difference"] * whole.n)
    clear = "is" if at_cracks["difference_low"] * at_cracks["difference_high"] > 0 else "is not"
    return (
        f"On peeling, Oller's criterion has {everywhere['a']:.0f} points and the best current code "
        f"({code['title']}) {everywhere['b']:.0f}. The {ends.n} plate-end and cover failures make "
        f"{100 * share:.0f} % of that gap; at intermediate cracks it {clear} significant "
        f"({at_cracks['a']:.0f} against {at_cracks['b']:.0f})."
    )


def _verdicts(reports: Reports) -> str:
    shear = reports["eb-shear"].sample
    u_jackets = select(shear.scores, replace(shear.selection, where="scheme=U"))
    listed = {f"`{name}`": each for name, each in reports.items()}
    listed["`eb-shear`, U-jackets alone, which every model covers"] = assess(u_jackets)
    lines = [f"- {name}: {markdown_text(each.verdict)}" for name, each in listed.items()]
    known = {k: floor for k, each in reports.items() if (floor := each.noise_floor) > 0}
    floors = ", ".join(f"{floor:.2f} in `{name}`" for name, floor in known.items())
    return "\n".join([*lines, "", f"The noise floor is {floors}.", ""])


def main() -> None:
    from benchdb.scoring.registry.loading import load_registry
    from benchdb.scoring.run import score
    from benchdb.sources.bundled import load_bundled
    from benchdb.sources.fetching import fetch

    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder,
        Database.open(Path(folder) / "public.sqlite", create=True) as db,
    ):
        load_bundled(db)
        fetch(db)
        score(db, load_registry())
        blocks = findings(db)
    for name, block in blocks.items():
        page = Path(name)
        page.write_bytes(with_findings(page.read_text("utf-8"), block).encode())


if __name__ == "__main__":
    try:
        main()
    except (BenchdbError, OSError) as error:
        sys.exit(f"Error: {error}")

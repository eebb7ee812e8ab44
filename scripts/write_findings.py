"""Write the tracks' answers into the README, and their caveats into the manual.

`python -m scripts.write_findings`, in a checkout, scores the public tests and rewrites both.
"""

import re
import sys
import tempfile
from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from benchdb._util.table_text import markdown_text, render
from benchdb.errors import BenchdbError
from benchdb.fields import KINDS
from benchdb.reporting.labels import shown_value
from benchdb.reporting.track_report import TrackReport, assess_all
from benchdb.stats.selection.scores import load_scores
from benchdb.storage.database import Database

_BLOCK = re.compile(r"(?<=<!-- findings -->\n).*?(?=<!-- /findings -->)", re.DOTALL)
_OLLER, _ACI = "oller2005", "aci440-17-flexure"

Reports = Mapping[str, TrackReport]


def findings(db: Database) -> dict[str, str]:
    """Return the Markdown that stands between the marks of each page, by the page's path."""
    every = assess_all(*(load_scores(db, kind) for kind in KINDS))
    reports = {each.track.id: each for each in every if not each.track.saved_in}
    return {"docs/tracks.md": _caveats(reports), "README.md": _answers(reports)}


def with_findings(page: str, block: str) -> str:
    """Return a page's text, with this block between its marks."""
    text, count = _BLOCK.subn(lambda _: block, page)
    if count != 1:
        raise BenchdbError("A page needs the lines <!-- findings --> and <!-- /findings -->, once.")
    return text


def _answers(reports: Reports) -> str:
    rows = [
        {
            "Track": each.track.title,
            "Tests (studies)": f"{each.n:,} ({each.studies:,})",
            "Answer": each.verdict,
        }
        for each in reports.values()
    ]
    return f"{render(pd.DataFrame(rows), 'markdown')}\n{markdown_text(_oller_and_aci(reports))}\n"


def _oller_and_aci(reports: Reports) -> str:
    """Compare Oller's criterion with ACI's, with and without the guide's ψ_f."""
    board = reports["peeling"].board.set_index("model")
    oller, with_psi, without = (board.loc[model] for model in (_OLLER, f"{_ACI}-psi", _ACI))
    return (
        f"On peeling, Oller's criterion has {oller['demerit_points']:.0f} points. ACI 440.2R-17 "
        f"has {with_psi['demerit_points']:.0f} with the guide's ψ_f = 0.85 "
        f"({with_psi['standing']}), and {without['demerit_points']:.0f} without it "
        f"({without['standing']})."
    )


def _caveats(reports: Reports) -> str:
    rows = [
        {
            "Track": each.track.id,
            "Noise floor": shown_value("noise_floor", each.noise_floor),
            "Further caveats": " ".join(each.caveats),
        }
        for each in reports.values()
    ]
    return render(pd.DataFrame(rows), "markdown")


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

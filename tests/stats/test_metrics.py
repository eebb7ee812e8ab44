"""A statistic is declared once."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import benchdb
from benchdb.reporting.labels import MEANINGS, decimals_of, for_people, label_of
from benchdb.reporting.tables import for_reading
from benchdb.stats import Selection, leaderboard
from benchdb.stats.metrics import METRICS
from benchdb.stats.selection.apply import load_sample

NEW_ENTRY = """OF_PREDICTIONS = (
    Metric("safe_share", "Safe (%)", 0, "Made up.", lambda r: 100 * np.mean(r.all >= 1),
           better=Better.HIGHER),
"""


def test_the_terminal_and_the_pages_use_the_same_labels_and_decimals(bundled):
    board = leaderboard(load_sample(bundled, Selection("flexure")))
    names = [name for name in METRICS if name in board]
    terminal, (page, decimals) = for_reading(board, names), for_people(board, names, None)
    assert list(terminal.table) == list(page) and terminal.decimals == decimals
    for name, metric in METRICS.items():
        assert (decimals_of(name), MEANINGS[name]) == (metric.decimals, metric.help)
        assert label_of(name, "flexure") == metric.label.format(unit="kNm")


@pytest.mark.slow
def test_one_new_entry_is_computed_shown_and_ranked_by(bundled_file, tmp_path):
    package = Path(benchdb.__file__).parent
    shutil.copytree(package, tmp_path / "benchdb")
    for name in ("models", "migrations"):
        shutil.copytree(package.parent / name, tmp_path / "benchdb" / name)
    source = tmp_path / "benchdb" / "stats" / "metrics.py"
    source.write_text(source.read_text("utf-8").replace("OF_PREDICTIONS = (\n", NEW_ENTRY), "utf-8")
    command = [sys.executable, "-m", "benchdb", "--db", shutil.copy(bundled_file, tmp_path)]
    command += ["report", "--track=nsm-shear", "--rank-by=safe_share", "--format=markdown"]
    table = subprocess.run(command, cwd=tmp_path, check=True, capture_output=True).stdout.decode()
    heading, _, *rows = (
        [cell.strip() for cell in line.split("|")] for line in table.splitlines() if "|" in line
    )
    shares = [float(row[heading.index("Safe (%)")]) for row in rows if row[1]]
    assert shares == sorted(shares, reverse=True) and shares[0] > shares[-1]

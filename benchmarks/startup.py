"""Whole commands against importing pandas and SQLAlchemy.

python benchmarks/startup.py DATABASE

The database is one that `benchdb init` and `benchdb fetch --all` have filled.
"""

import compileall
import subprocess
import sys
from pathlib import Path

from timing import best_of

CHECKOUT = Path(__file__).parents[1]
COMMANDS = (
    "--help",
    *(f"report --kind {kind}" for kind in ("bond", "shear", "flexure")),
    "report --track peeling",
    "tracks",
)


def seconds(*arguments):
    command = [sys.executable, *arguments]
    return best_of(1, lambda: subprocess.run(command, check=True, capture_output=True))[0]


if __name__ == "__main__":
    # As pip does when it installs, and has done for the baseline.
    for folder in ("benchdb", "models"):
        compileall.compile_dir(CHECKOUT / folder, quiet=1)
    work = [("-c", "import pandas, sqlalchemy")]
    work += [("-m", "benchdb", "--db", sys.argv[1], *line.split()) for line in COMMANDS]
    # In turns, so that a slow minute on the machine does not fall on one command.
    rounds = [[seconds(*arguments) for arguments in work] for _ in range(15)]
    baseline, *times = map(min, zip(*rounds, strict=True))
    print(f"{'baseline: the two imports':28}{baseline:6.2f} s")
    for line, ours in zip(COMMANDS, times, strict=True):
        print(f"{line:28}{ours:6.2f} s {ours / baseline:5.2f} x baseline")

"""Add a release's fixtures: ``python -m tests.releases.freeze COMMIT``.

That commit is installed in a scratch folder, and its own code writes every file.
"""

import json
import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.releases import made_up_lab

HERE = Path(__file__).parent


def run(*command, **options):
    return subprocess.run(
        command, check=True, stdout=subprocess.PIPE, encoding="utf-8", **options
    ).stdout


def freeze(commit, scratch):
    name = run("git", "rev-parse", "--short=7", commit, cwd=HERE).strip()
    if (HERE / name).exists():
        sys.exit(f"{HERE / name} exists, and a release's fixtures are never written again.")
    archive, site, lab = scratch / "release.zip", scratch / "site", scratch / "lab"
    run("git", "archive", "--output", archive, commit, cwd=HERE.parents[1])
    run(sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--target", site, archive)
    settings = {key: value for key, value in os.environ.items() if not key.startswith("BENCHDB")}
    as_released = {"cwd": lab, "env": settings | {"PYTHONPATH": str(site), "BENCHDB_URL": "lab.db"}}

    def benchdb(line):
        return run(sys.executable, "-m", "benchdb", *shlex.split(line), **as_released)

    lab.mkdir()
    inputs = made_up_lab.inputs()
    for file, text in inputs.items():
        (lab / file).write_text(text, "utf-8")
    for line in made_up_lab.HISTORY:
        benchdb(line)
    answers = {
        "reports.json": {line: benchdb(f"{line} --format csv") for line in made_up_lab.REPORTS},
        "columns.json": {
            line: benchdb(f"{line} --format csv").splitlines()[0] for line in made_up_lab.TABLES
        },
    }
    for file, content in answers.items():
        (lab / file).write_text(json.dumps(content, indent=1, ensure_ascii=False) + "\n", "utf-8")
    run(sys.executable, "-P", HERE / "interface.py", lab, **as_released)
    unwanted = shutil.ignore_patterns("*.lock", *inputs.keys() - made_up_lab.INPUTS_KEPT)
    shutil.copytree(lab, HERE / name, ignore=unwanted)
    print(f"Wrote {HERE / name}.")


if __name__ == "__main__":
    with TemporaryDirectory() as folder:
        freeze(sys.argv[1], Path(folder))

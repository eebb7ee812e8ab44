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

from tests.releases import curated_lab, made_up_lab

HERE = Path(__file__).parent


def run(*command, **options):
    return subprocess.run(
        command, check=True, stdout=subprocess.PIPE, encoding="utf-8", **options
    ).stdout


def install(commit, scratch):
    """Return an empty folder, a function that runs the commit's command there, and its options."""
    archive, site, lab = scratch / "release.zip", scratch / "site", scratch / "lab"
    run("git", "archive", "--output", archive, commit, cwd=HERE.parents[1])
    run(sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--target", site, archive)
    settings = {key: value for key, value in os.environ.items() if not key.startswith("BENCHDB")}
    as_released = {"cwd": lab, "env": settings | {"PYTHONPATH": str(site), "BENCHDB_URL": "lab.db"}}

    def benchdb(line):
        return run(sys.executable, "-m", "benchdb", *shlex.split(line), **as_released)

    lab.mkdir()
    return lab, benchdb, as_released


def freeze_curated(commit, scratch, folder):
    lab, benchdb, _ = install(commit, scratch)
    for file, text in curated_lab.INPUTS.items():
        (lab / file).write_text(text, "utf-8")
    is_first_release = "worth-checking" not in benchdb("--help")
    for line in curated_lab.HISTORY:
        if not (is_first_release and line.startswith(("correct", "check"))):
            benchdb(line)
    folder.mkdir(exist_ok=True)
    shutil.copy(lab / "lab.db", folder / "curated.db")
    (folder / "curated.csv").write_text(benchdb(curated_lab.COUNTED), "utf-8")


def freeze(commit, scratch, folder):
    lab, benchdb, as_released = install(commit, scratch)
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
    shutil.copytree(lab, folder, ignore=unwanted, dirs_exist_ok=True)


if __name__ == "__main__":
    release = HERE / run("git", "rev-parse", "--short=7", sys.argv[1], cwd=HERE).strip()
    for database, write in {"curated.db": freeze_curated, "lab.db": freeze}.items():
        if (release / database).exists():
            print(f"{release / database} exists, and a release's fixtures are never written again.")
        else:
            with TemporaryDirectory() as scratch:
                write(sys.argv[1], Path(scratch), release)
            print(f"Wrote {release / database}.")

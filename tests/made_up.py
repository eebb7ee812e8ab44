"""Made-up bond tests and models, for tests of the machinery around them."""

import subprocess
import sys
import textwrap
import time

import numpy as np
import pandas as pd
import sqlalchemy as sa

from benchdb.ingest.pipeline import ingest
from benchdb.storage import schema
from benchdb.storage.predictions import load_predictions, scored_models
from benchdb.storage.specimens import load_specimens

PLUGIN = """\
import os, signal, time
from pathlib import Path
import numpy as np
from benchdb.adapter import Model, Parameter

HERE = Path(__file__).parent

def compute(x, p):
{body}

MODEL = Model(
    id="{name}", kind="bond", required=["bond_length_mm"], compute=compute,
    parameters=[Parameter("k", 0.1)], costly={costly},
)
"""


def bond_tests(count):
    """Specimen S<n> is 100 + n mm long."""
    number = np.arange(count)
    return pd.DataFrame(
        {
            "specimen": [f"S{n}" for n in number],
            "study": [f"Made-up {n % 5}" for n in number],
            "technique": "EB",
            "bond_length_mm": 100.0 + number,
            "load_kn": 10.0 + number % 97 / 10,
        }
    )


def store(db, table):
    return ingest(db, table, kind="bond", dataset="made-up")


def write_plugin(folder, name="mine", body="return p.k * x.bond_length_mm", costly=False):
    file = folder / f"{name}.py"
    body = textwrap.indent(textwrap.dedent(body).strip(), "    ")
    file.write_text(PLUGIN.format(name=name, body=body, costly=costly))
    return file


def scores(db, model, run=None):
    """A model's predictions of the current specimens, by name."""
    with db.read() as connection:
        version = scored_models(connection, run=run)[model]
        predictions = load_predictions(connection, version, run=run)
        specimens = load_specimens(connection, "bond", columns=())
    return specimens.merge(predictions, on="revision_id").set_index("specimen")


def count_rows(db, table):
    with db.read() as connection:
        return connection.scalar(sa.select(sa.func.count()).select_from(getattr(schema, table)))


def start(url, *arguments, **options):
    """The command, as a process of its own."""
    command = [sys.executable, "-m", "benchdb", "--db", url, *map(str, arguments)]
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
    return subprocess.Popen(command, text=True, **options)


def wait_for(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.01)

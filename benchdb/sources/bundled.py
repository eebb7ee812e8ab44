"""Load the tests that are bundled with benchdb, which were transcribed from publications."""

import hashlib
from dataclasses import dataclass
from importlib import resources
from pathlib import Path

import pandas as pd
import sqlalchemy as sa

from benchdb.ingest.pipeline import ingest
from benchdb.ingest.reading import read_tests
from benchdb.ingest.report import ImportReport
from benchdb.ingest.store.writing import Provenance
from benchdb.sources.published import load_published
from benchdb.storage.database import Database
from benchdb.storage.schema import changes

_LICENCE = "Figures transcribed from the publication: cite it"
_BIANCO = "Bianco, Barros and Monti (2006), report 06-DEC/E-18, University of Minho"


@dataclass(frozen=True)
class Bundled:
    """A bundled dataset in ``seed_data/``, with the publication and people to credit."""

    name: str
    kind: str
    origin: str
    credit: str

    @property
    def path(self) -> Path:
        """The dataset's CSV file."""
        return Path(str(resources.files("benchdb.seed_data") / f"{self.name}.csv"))


BUNDLED = (
    Bundled(
        "bianco2006-bond",
        "bond",
        f"{_BIANCO}, Tables 4.1 and 4.2",
        "Tests by Sena-Cruz and Barros (2004), Sena-Cruz et al. (2006) and Teng et al. (2006)",
    ),
    Bundled(
        "bianco2006-shear",
        "shear",
        f"{_BIANCO}, Appendix C and Tables 7.1 and 7.5",
        "Tests by Barros and Dias, and by De Lorenzis and Rizzo",
    ),
    Bundled(
        "barros-costa-flexure",
        "flexure",
        "Barros, Costa and Ventura-Gouveia, CFRP flexural and shear strengthening technique for "
        "RC beams, Tables 1 to 4",
        "Tests by Barros, Costa and Ventura-Gouveia",
    ),
)


def load_bundled(db: Database) -> list[ImportReport]:
    """Import the bundled files that this database has never had, and store the published results.

    A file is never imported twice, so a user's edit or undo of a bundled test is kept.

    Returns:
        A report for each file that was imported now.
    """
    load_published(db)
    with db.read() as connection:
        imported = set(connection.scalars(sa.select(changes.c.checksum).filter_by(action="import")))
    return [
        ingest(
            db,
            data.path,
            kind=data.kind,
            dataset=data.name,
            provenance=Provenance(data.origin, data.credit, _LICENCE),
        )
        for data in BUNDLED
        if hashlib.sha256(data.path.read_bytes()).hexdigest() not in imported
    ]


def bundled_tests(kind: str) -> pd.DataFrame:
    """Return the bundled tests of one kind in the catalogue's columns, without using a database."""
    tables = [read_tests(data.path, kind=kind).table for data in BUNDLED if data.kind == kind]
    return pd.concat(tables, ignore_index=True)

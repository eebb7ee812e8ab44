import shutil

import pytest

from benchdb.storage.database import Database


@pytest.fixture
def inbox(tmp_path):
    (tmp_path / "inbox").mkdir()
    return tmp_path / "inbox"


@pytest.fixture
def file_db(migrated, tmp_path):
    """An empty SQLite database, for what does not depend on the engine."""
    with Database.open(shutil.copy(migrated("sqlite"), tmp_path / "lab.sqlite")) as db:
        yield db

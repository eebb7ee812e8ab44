"""Schema migrations, and their agreement with the table definitions."""

import re
from importlib import resources

import pytest
import sqlalchemy as sa
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory

from benchdb.errors import StorageError
from benchdb.storage import migrate, schema
from benchdb.storage.changes import record_change
from benchdb.storage.database import Database
from benchdb.storage.rows import insert_columns
from benchdb.storage.specimens import load_specimens


def store_made_up_beam(connection, **values):
    change = record_change(connection, "import")
    insert_columns(connection, schema.datasets, {"id": 1, "name": "made-up"})
    specimen = {"id": 1, "dataset_id": 1, "kind": "flexure", "name": "007"}
    insert_columns(connection, schema.specimens, specimen)
    revision = {"id": 1, "specimen_id": 1, "number": 1, "change_id": change}
    insert_columns(connection, schema.revisions, revision)
    insert_columns(connection, schema.revision_spans, {"revision_id": 1, "added_in": change})
    insert_columns(connection, schema.tests["flexure"], {"revision_id": 1, **values})


def test_migrations_and_metadata_agree(db):
    with db.read() as connection:
        options = {"version_table": schema.VERSION_TABLE, "compare_type": True}
        context = MigrationContext.configure(connection, opts=options)
        assert compare_metadata(context, schema.metadata) == []


def test_check_constraints_agree(db):
    """Alembic's comparison leaves these out."""
    with db.read() as connection:
        for table in schema.metadata.sorted_tables:
            checks = sa.inspect(connection).get_check_constraints(table.name)
            stored = {check["name"]: check["sqltext"] for check in checks}
            declared = {
                check.name: str(check.sqltext)
                for check in table.constraints
                if isinstance(check, sa.CheckConstraint)
            }
            assert stored.keys() == declared.keys()
            for name, text in declared.items():
                meaning = r"[<>=]+|'[^']*'"
                assert re.findall(meaning, stored[name]) == re.findall(meaning, text)


def test_file_names_give_the_revisions_in_order():
    scripts = ScriptDirectory(str(resources.files("benchdb.migrations")))
    chain = [script.revision for script in scripts.walk_revisions()]
    assert tuple(reversed(chain)) == migrate.known_revisions()


@pytest.mark.parametrize("revision", migrate.known_revisions())
def test_every_format_opens_whole_and_keeps_its_guards(url, revision):
    with Database(url) as old, old.migration() as connection:
        migrate.upgrade(connection, revision)
        store_made_up_beam(connection, moment_knm=12.5, anchored=[1.0])

    with Database.open(url) as db:
        with db.read() as connection:
            [beam] = load_specimens(connection, "flexure").itertuples()
            assert connection.scalar(sa.text("SELECT specimen FROM current_specimens")) == "007"
        assert (beam.specimen, beam.moment_knm, beam.anchored) == ("007", 12.5, 1)
        with pytest.raises(StorageError, match="never edited in place"), db.write() as connection:
            connection.execute(schema.tests["flexure"].update().values(moment_knm=13))

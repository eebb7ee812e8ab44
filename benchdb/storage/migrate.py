"""Check a database's schema revision, and upgrade it with Alembic."""

from functools import cache
from importlib import resources

import sqlalchemy as sa

from benchdb.errors import StorageError
from benchdb.storage.schema import VERSION_TABLE

_SCRIPTS = resources.files("benchdb.migrations")


@cache
def known_revisions() -> tuple[str, ...]:
    """Return this release's schema revisions, oldest first.

    They are read from the file names, because importing Alembic would slow down every command.
    """
    names = (script.name for script in (_SCRIPTS / "versions").iterdir())
    return tuple(sorted(name[:4] for name in names if name[:4].isdigit() and name.endswith(".py")))


def stored_revision(connection: sa.Connection, name: str) -> str | None:
    """Return the database's schema revision, or None if it is empty.

    ``name`` is the database's name, for messages.

    Raises:
        StorageError: It is not a benchdb database, or a newer release wrote it.
    """
    inspector = sa.inspect(connection)
    tables = inspector.get_table_names()
    if not tables and not inspector.get_view_names():
        return None
    revision = None
    if VERSION_TABLE in tables:
        revision = connection.scalar(sa.text(f"SELECT version_num FROM {VERSION_TABLE}"))
    if revision is None:
        raise StorageError(f"{name}: this is not a benchdb database, and it was left untouched.")
    if revision not in known_revisions():
        raise StorageError(
            f"{name}: it was written by a newer benchdb (format {revision}; this one reads up to "
            f"{known_revisions()[-1]}), and it was left untouched. Upgrade benchdb."
        )
    return str(revision)


def upgrade(connection: sa.Connection, revision: str = "head") -> None:
    """Apply the migrations up to ``revision``, all within the caller's write transaction."""
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(_SCRIPTS).replace("%", "%%"))
    command.upgrade(config, revision)

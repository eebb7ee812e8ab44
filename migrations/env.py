"""The Alembic environment script, which applies the schema migrations.

`benchdb.storage.migrate.upgrade` passes in a connection that already holds the write lock.
"""

from alembic import context

from benchdb.storage.schema import VERSION_TABLE, metadata

context.configure(
    connection=context.config.attributes["connection"],
    target_metadata=metadata,
    version_table=VERSION_TABLE,
    transactional_ddl=True,
)
with context.begin_transaction():
    context.run_migrations()

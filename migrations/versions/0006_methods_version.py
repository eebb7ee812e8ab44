"""The version of the statistical methods, for each run and each saved track."""

import json

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    for table in ("runs", "saved_tracks"):
        op.add_column(table, sa.Column("methods", sa.Integer(), nullable=False, server_default="2"))

    # Earlier releases recorded no version. Version 2 came together with the models' safety levels.
    connection = op.get_bind()
    scored = connection.execute(
        sa.text(
            "SELECT MIN(r.run_id), v.declaration FROM run_models r "
            "JOIN model_versions v ON v.id = r.model_version_id GROUP BY v.id, v.declaration"
        )
    )
    with_levels = [run for run, declaration in scored if "level" in json.loads(declaration)]
    earlier = f" WHERE id < {min(with_levels)}" if with_levels else ""
    op.execute(f"UPDATE runs SET methods = 1{earlier}")

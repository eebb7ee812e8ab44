"""Tables for study groups, corrections, checks, screenings and saved tracks."""

import sqlalchemy as sa

from benchdb.storage.schema.columns import (
    metadata,
    methods_version,
    reference,
    text,
    validity_columns,
)

# A row is the study (`programme`) that screening assigned to a specimen. A specimen without a row
# belongs to its stated study.
groupings = sa.Table(
    "groupings",
    metadata,
    reference("specimen_id", "specimens"),
    text("programme"),
    sa.Column("inferred", sa.Boolean, nullable=False),
    *validity_columns(),
    sa.PrimaryKeyConstraint("specimen_id", "added_in"),
)

# A row is a user's assignment of a specimen to a study. Screening follows it.
placements = sa.Table(
    "placements",
    metadata,
    reference("specimen_id", "specimens"),
    text("programme"),
    text("reason"),
    *validity_columns(),
    sa.PrimaryKeyConstraint("specimen_id", "added_in"),
)

# A row is a correction of one field of a specimen: the source has `original`, and `value` replaces
# it. Both are JSON, with null for a blank.
corrections = sa.Table(
    "corrections",
    metadata,
    reference("specimen_id", "specimens"),
    text("field"),
    text("original"),
    text("value"),
    text("reason"),
    *validity_columns(),
    sa.PrimaryKeyConstraint("specimen_id", "field", "added_in"),
)

# A row records that someone compared a revision with the original paper. An edit creates a new
# revision, which has no such row.
checks = sa.Table(
    "checks",
    metadata,
    reference("revision_id", "revisions"),
    text("note"),
    *validity_columns(),
    sa.PrimaryKeyConstraint("revision_id", "added_in"),
)

# A row records the change in which a version of the screening rules was first applied to a kind of
# test.
screenings = sa.Table(
    "screenings",
    metadata,
    text("kind"),
    sa.Column("rules", sa.Integer, nullable=False),
    reference("change_id", "changes"),
    sa.PrimaryKeyConstraint("kind", "rules"),
)

# A row is one version of a track that a user has saved.
saved_tracks = sa.Table(
    "saved_tracks",
    metadata,
    text("name", primary_key=True),
    sa.Column("version", sa.Integer, primary_key=True, autoincrement=False),
    text("kind"),
    text("title"),
    text("question"),
    text("selection"),  # JSON: the arguments of a `Selection`
    *validity_columns(),
    methods_version(),
)

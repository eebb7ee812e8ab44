"""Test programmes, and what a lab has corrected and checked."""

import sqlalchemy as sa

from benchdb.storage.schema.columns import lifetime, metadata, methods_version, reference, text

# The programme that the screen puts a specimen in. One with no row is in its stated study.
groupings = sa.Table(
    "groupings",
    metadata,
    reference("specimen_id", "specimens"),
    text("programme"),
    sa.Column("inferred", sa.Boolean, nullable=False),
    *lifetime(),
    sa.PrimaryKeyConstraint("specimen_id", "added_in"),
)

# A user's word on a specimen's programme, which the screen follows.
placements = sa.Table(
    "placements",
    metadata,
    reference("specimen_id", "specimens"),
    text("programme"),
    text("reason"),
    *lifetime(),
    sa.PrimaryKeyConstraint("specimen_id", "added_in"),
)

# "Where the source says `original`, read `value`." Both are JSON, and null for a blank.
corrections = sa.Table(
    "corrections",
    metadata,
    reference("specimen_id", "specimens"),
    text("field"),
    text("original"),
    text("value"),
    text("reason"),
    *lifetime(),
    sa.PrimaryKeyConstraint("specimen_id", "field", "added_in"),
)

# A revision that someone has compared with the original paper. An edit makes another revision.
checks = sa.Table(
    "checks",
    metadata,
    reference("revision_id", "revisions"),
    text("note"),
    *lifetime(),
    sa.PrimaryKeyConstraint("revision_id", "added_in"),
)

# The change in which a version of the rules first screened a kind.
screenings = sa.Table(
    "screenings",
    metadata,
    text("kind"),
    sa.Column("rules", sa.Integer, nullable=False),
    reference("change_id", "changes"),
    sa.PrimaryKeyConstraint("kind", "rules"),
)


saved_tracks = sa.Table(
    "saved_tracks",
    metadata,
    text("name", primary_key=True),
    sa.Column("version", sa.Integer, primary_key=True, autoincrement=False),
    text("kind"),
    text("title"),
    text("question"),
    text("selection"),  # JSON: the arguments of a `Selection`
    *lifetime(),
    methods_version(),
)

"""Tables for datasets, specimens, their revisions and values, flags and exclusions."""

import sqlalchemy as sa

from benchdb.fields import IDENTITY, KINDS, Field, fields_of
from benchdb.storage.schema.columns import (
    metadata,
    one_of,
    own_id,
    reference,
    text,
    validity_columns,
)

# A row is a named collection of tests, with its origin, credit and licence.
datasets = sa.Table(
    "datasets",
    metadata,
    own_id(),
    text("name", unique=True),
    sa.Column("origin", sa.Text),
    sa.Column("credit", sa.Text),
    sa.Column("licence", sa.Text),
    sa.Column("checksum", sa.Text),  # SHA-256 of the file last imported
)

# A row is one edit of the data. Ids increase with time.
changes = sa.Table(
    "changes",
    metadata,
    own_id(),
    text("action"),  # such as import, undo, exclude, restore, screen or correct
    sa.Column("made_at", sa.DateTime, nullable=False),
    reference("dataset_id", "datasets", nullable=True),
    sa.Column("kind", sa.Text),
    sa.Column("source", sa.Text),
    sa.Column("checksum", sa.Text),
    reference("undoes", "changes", nullable=True),
    sa.Column("summary", sa.Text),  # JSON
)

# A row is a stated study: a study name as an imported file gives it.
studies = sa.Table("studies", metadata, own_id(), text("name", unique=True))

# The migrations give PostgreSQL's partial indexes the same conditions. Naming that dialect here
# would import it on every start.
_NO_STUDY = sa.text("study_id IS NULL")

# A row is the identity of a specimen: its dataset, kind, stated study and name.
specimens = sa.Table(
    "specimens",
    metadata,
    own_id(),
    reference("dataset_id", "datasets"),
    text("kind"),
    reference("study_id", "studies", nullable=True),
    text("name"),
    sa.UniqueConstraint("dataset_id", "kind", "study_id", "name"),
    sa.Index(
        "uq_specimens_without_study",
        "dataset_id",
        "kind",
        "name",
        unique=True,
        sqlite_where=_NO_STUDY,
    ),
    one_of("kind", KINDS),
)

# A row is one version of a specimen's data. Its values are in the `tests` table of its kind.
revisions = sa.Table(
    "revisions",
    metadata,
    own_id(),
    reference("specimen_id", "specimens"),
    sa.Column("number", sa.Integer, nullable=False),
    reference("change_id", "changes"),
    sa.Column("extras", sa.Text),  # JSON: the file's columns that the catalogue does not know
    sa.UniqueConstraint("specimen_id", "number"),
)

# A row is a period in which a revision was its specimen's current one. An undo starts a new period
# for an old revision, so that revision's predictions apply again.
revision_spans = sa.Table(
    "revision_spans",
    metadata,
    reference("revision_id", "revisions"),
    *validity_columns(),
    sa.PrimaryKeyConstraint("revision_id", "added_in"),
    sa.Index(None, "added_in"),
)


def _typed_column(field: Field) -> list[sa.schema.SchemaItem]:
    """Return the column for a catalogue field, with its CHECK constraint if it has one."""
    if field.type == "number":
        sign = sa.CheckConstraint(f"{field.name} {'>=' if field.zero_ok else '>'} 0", field.name)
        return [sa.Column(field.name, sa.Double), sign]
    if field.type == "boolean":
        return [sa.Column(field.name, sa.Boolean)]
    if field.type == "choice":
        return [sa.Column(field.name, sa.Text), one_of(field.name, field.choices)]
    return [sa.Column(field.name, sa.Text)]


# One table for each kind of test. A row holds the values of one revision. A trigger refuses UPDATE,
# which would make outdated predictions look current.
tests = {
    kind: sa.Table(
        f"{kind}_tests",
        metadata,
        reference("revision_id", "revisions", primary_key=True, autoincrement=False),
        *(
            item
            for field in fields_of(kind)
            if field.name not in IDENTITY
            for item in _typed_column(field)
        ),
    )
    for kind in KINDS
}

# A row is one quality finding or note about a revision.
flags = sa.Table(
    "flags",
    metadata,
    own_id(),
    reference("revision_id", "revisions", index=True),
    text("origin"),  # import: from reading, converting or correcting; screen: from a rule
    text("code"),
    text("severity"),  # a row with a `bound` flag is left out of statistics by default
    sa.Column("field", sa.Text),
    text("message"),
    sa.Column("original", sa.Text),  # the value before a correction or conversion
    *validity_columns(),
    one_of("severity", ("info", "suspect", "bound")),
)

# A row puts a revision in a group of copies of the same test. Of the copies in a selection, only
# the one with the lowest rank counts.
duplicates = sa.Table(
    "duplicates",
    metadata,
    reference("revision_id", "revisions"),
    sa.Column("group_id", sa.Integer, nullable=False),
    sa.Column("rank", sa.Integer, nullable=False),
    *validity_columns(),
    sa.PrimaryKeyConstraint("revision_id", "added_in"),
)

# A row is a user's decision to exclude or restore a specimen. `restore` overrides the flags that
# would exclude it.
exclusions = sa.Table(
    "exclusions",
    metadata,
    reference("specimen_id", "specimens"),
    text("action"),
    text("reason"),
    *validity_columns(),
    sa.PrimaryKeyConstraint("specimen_id", "added_in"),
    one_of("action", ("exclude", "restore")),
)

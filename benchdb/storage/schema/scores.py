"""Tables for model versions, scoring runs, predictions and published statistics."""

import sqlalchemy as sa

from benchdb.storage.schema.columns import (
    metadata,
    methods_version,
    one_of,
    own_id,
    reference,
    text,
)

# A row is a named set of parameter values for a base model.
model_variants = sa.Table(
    "model_variants",
    metadata,
    text("name", primary_key=True),
    text("base"),
    text("parameters"),  # JSON
    text("fitted_on"),  # JSON
    text("note"),
)

# A row is one version of a model, identified by its fingerprint.
model_versions = sa.Table(
    "model_versions",
    metadata,
    own_id(),
    text("model"),
    text("kind"),
    text("version"),
    text("fingerprint"),
    text("declaration"),  # JSON, so that a report can cite a model that is no longer installed
    sa.UniqueConstraint("model", "fingerprint"),
)

# A row is one scoring run.
runs = sa.Table(
    "runs",
    metadata,
    own_id(),
    text("trigger"),
    text("status"),  # running, finished, failed or interrupted
    sa.Column("started_at", sa.DateTime, nullable=False),
    sa.Column("finished_at", sa.DateTime),
    reference("change_id", "changes", nullable=True),  # the state of the data that it scored
    text("software"),
    sa.Column("message", sa.Text),
    methods_version(),
)

# A row is the progress of one run on one model version.
run_models = sa.Table(
    "run_models",
    metadata,
    reference("run_id", "runs", primary_key=True),
    reference("model_version_id", "model_versions", primary_key=True),
    text("state"),  # partial, complete or retired
    sa.Column("computed", sa.Integer, nullable=False),
    sa.Column("errors", sa.Integer, nullable=False),
    sa.Column("first_error", sa.Text),
)

_IS_ERROR = sa.text("status = 'error'")

# A row is the result of one model version for one revision of a specimen.
predictions = sa.Table(
    "predictions",
    metadata,
    reference("model_version_id", "model_versions", primary_key=True),
    reference("revision_id", "revisions", primary_key=True),
    # The run whose retry replaced this error, or 0 for the current row. It is not NULL, so that the
    # primary key allows only one current row.
    sa.Column("replaced_in", sa.Integer, primary_key=True),
    reference("run_id", "runs"),
    text("status"),
    sa.Column("reason", sa.Text),
    sa.Column("predicted", sa.Double),
    sa.Column("low", sa.Double),
    sa.Column("high", sa.Double),
    sa.Column("mode", sa.Text),
    sa.Column("assumptions", sa.Text),
    sa.Column("details", sa.Text),  # JSON
    one_of("status", ("ok", "extrapolated", "not_applicable", "missing_input", "error")),
    sa.Index(
        "ix_predictions_errors",
        "model_version_id",
        "revision_id",
        sqlite_where=_IS_ERROR,
    ),
)

PUBLISHED_FIGURES = (
    *("mean", "median", "std", "cov", "min", "max", "collins_p01", "collins_p99"),
    *("band_extremely_dangerous", "band_dangerous", "band_low_safety", "band_appropriate"),
    *("band_conservative", "band_extremely_conservative", "demerit_points"),
)

# A row holds the statistics that a publication prints for one model and subset, on tests that are
# not in the database.
published_results = sa.Table(
    "published_results",
    metadata,
    own_id(),
    text("kind"),
    text("publication"),
    text("table_name"),
    text("label"),  # the model as the publication names it
    sa.Column("model", sa.Text),  # our id for it, if we have it
    text("subset"),
    sa.Column("n", sa.Integer),
    *(sa.Column(name, sa.Double) for name in PUBLISHED_FIGURES),
    sa.Column("note", sa.Text),
)

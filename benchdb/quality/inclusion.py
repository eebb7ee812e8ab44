"""Read which tests count in statistics, and which study each test belongs to.

This combines the stored flags and duplicate groups with the user's exclusions, restores and checks.
Each can be read as it is now, or as it was after a past change.
"""

from typing import Any

import pandas as pd
import sqlalchemy as sa

from benchdb.fields import fields_of
from benchdb.storage import schema
from benchdb.storage.changes import rows_with_origin
from benchdb.storage.rows import is_current_row, read_frame
from benchdb.storage.schema.curation import checks, groupings, screenings


def standing(connection: sa.Connection, kind: str, *, as_of: int | None = None) -> pd.DataFrame:
    """Return the inclusion status of the current revisions of one kind.

    Args:
        connection: An open connection.
        kind: "bond", "shear" or "flexure".
        as_of: Read the state after this change. None reads the present state.

    Returns:
        One row per ``revision_id``. A revision with no flag, duplicate, exclusion or check is
        omitted. The other columns are:

        - ``left_out``: "", "excluded" (by a user) or "bound" (it breaks a physical bound).
        - ``left_out_reason``: the user's reason, or the messages of the broken bounds.
        - ``duplicate_group``, ``duplicate_rank``: rows of one group are copies of one test, and the
          lowest rank counts. Both are NaN for a test with no copy.
        - ``flags``: the flags' codes, joined by "; ".
        - ``doubted``: 1 if the row has a suspect or bound flag and is not checked, else 0.
        - ``checked``: 1 if the row has been checked against its paper, else 0.
    """
    fields_of(kind)  # refuses an unknown kind
    flags = read_frame(connection, _select_flags(kind, as_of))
    groups = read_frame(connection, _select_groups(kind, as_of)).set_index("revision_id")
    decisions = decisions_in_force(connection, kind, as_of).set_index("revision_id")
    checked = read_frame(connection, _select_for_revisions(checks, kind, as_of))["revision_id"]

    excluded = decisions.loc[decisions["action"] == "exclude", "reason"]
    restored = decisions.index[decisions["action"] == "restore"]
    broken = flags[(flags["severity"] == "bound") & ~flags["revision_id"].isin(restored)]
    bound = _join_by_revision(broken, "message", " ")
    groups = groups[~groups.index.isin(decisions.index[decisions["separates"] == 1])]
    codes = _join_by_revision(flags, "code", "; ")

    revisions = codes.index.union(groups.index).union(excluded.index).union(pd.Index(checked))
    table = pd.DataFrame(index=revisions)
    table["left_out"] = ""
    table["left_out_reason"] = ""
    for cause, reasons in (("bound", bound), ("excluded", excluded)):
        table.loc[reasons.index, "left_out"] = cause
        table.loc[reasons.index, "left_out_reason"] = reasons
    table["duplicate_group"] = groups["group_id"].reindex(table.index).astype(float)
    table["duplicate_rank"] = groups["rank"].reindex(table.index).astype(float)
    table["flags"] = codes.reindex(table.index, fill_value="")
    doubts = flags.loc[flags["severity"] != "info", "revision_id"]
    table["doubted"] = table.index.isin(doubts[~doubts.isin(checked)]).astype(float)
    table["checked"] = table.index.isin(checked).astype(float)
    return table.sort_index().rename_axis("revision_id").reset_index()


def programmes(connection: sa.Connection, kind: str, *, as_of: int | None = None) -> pd.DataFrame:
    """Return the study of every specimen of one kind, now or after change ``as_of``.

    Returns:
        The columns ``specimen_id, programme, inferred``. ``programme`` is the study that a user or
        the screening assigned, or else the stated study, or else unknown. ``inferred`` is true if
        it rests on an inference, such as merged spellings or an inferred series.
    """
    fields_of(kind)
    specimens, studies = schema.specimens, schema.studies
    columns = (
        specimens.c.id.label("specimen_id"),
        sa.func.coalesce(groupings.c.programme, studies.c.name).label("programme"),
        groupings.c.inferred,
    )
    query = (
        select_current(kind, as_of, *columns)
        .outerjoin(studies, studies.c.id == specimens.c.study_id)
        .outerjoin(
            groupings,
            (groupings.c.specimen_id == specimens.c.id) & is_current_row(groupings, as_of),
        )
    )
    table = read_frame(connection, query).sort_values("specimen_id", ignore_index=True)
    return table.assign(inferred=table["inferred"] == 1)


def select_current(kind: str, as_of: int | None, *columns: Any) -> sa.Select[Any]:
    """Select ``columns`` from the revisions of one kind, joined to their specimens.

    The revisions are those current after change ``as_of``, or now if it is None.
    """
    spans, revisions, specimens = schema.revision_spans, schema.revisions, schema.specimens
    return (
        sa.select(*columns)
        .select_from(revisions)
        .join(spans, (spans.c.revision_id == revisions.c.id) & is_current_row(spans, as_of))
        .join(specimens, specimens.c.id == revisions.c.specimen_id)
        .where(specimens.c.kind == kind)
    )


def _select_for_revisions(
    table: sa.Table, kind: str, as_of: int | None, *names: str
) -> sa.Select[Any]:
    query = select_current(kind, as_of, table.c.revision_id, *(table.c[name] for name in names))
    return query.join(
        table, (table.c.revision_id == schema.revisions.c.id) & is_current_row(table, as_of)
    )


def _select_flags(kind: str, as_of: int | None) -> sa.Select[Any]:
    flags = schema.flags
    reason = sa.case((flags.c.severity == "bound", flags.c.message)).label("message")
    query = _select_for_revisions(flags, kind, as_of, "code", "severity").add_columns(reason)
    return query.order_by(flags.c.id)


def _select_groups(kind: str, as_of: int | None) -> sa.Select[Any]:
    return _select_for_revisions(schema.duplicates, kind, as_of, "group_id", "rank")


def decisions_in_force(
    connection: sa.Connection, kind: str, as_of: int | None = None
) -> pd.DataFrame:
    """Return the exclusions and restores that apply, now or after change ``as_of``.

    An exclusion applies to any revision of its specimen, a restore to the one that it was given on.

    Returns:
        The columns ``revision_id, action, reason, separates``. ``separates`` is true for a restore
        that takes the row out of its duplicate group.
    """
    table, revisions = schema.exclusions, schema.revisions
    query = (
        select_current(kind, as_of, revisions.c.id, revisions.c.change_id)
        .add_columns(*table.c["specimen_id", "added_in", "action", "reason"])
        .join(
            table, (table.c.specimen_id == revisions.c.specimen_id) & is_current_row(table, as_of)
        )
    )
    rows = read_frame(connection, query).rename(columns={"id": "revision_id"})
    rows["separates"] = False
    applies = rows["action"] == "exclude"
    if not applies.all():
        key = ["specimen_id", "added_in"]
        given = pd.DataFrame(decision_history(connection), columns=[*rows.columns])
        given = rows[key].merge(given, on=key, how="left")
        is_same_revision = given["revision_id"] == rows["revision_id"]
        rows["separates"] = given["separates"] & is_same_revision
        applies |= is_same_revision
        if as_of is not None and _before_restores_were_tied(connection, kind, as_of):
            applies |= rows["change_id"] <= rows["added_in"]
    return rows.loc[applies, ["revision_id", "action", "reason", "separates"]]


def _before_restores_were_tied(connection: sa.Connection, kind: str, as_of: int) -> bool:
    """Return whether a restore then also covered earlier revisions, so that old runs repeat."""
    since = sa.select(screenings.c.change_id).where(
        screenings.c.kind == kind, screenings.c.rules >= 4, screenings.c.change_id <= as_of
    )
    return connection.scalar(since.limit(1)) is None


def decision_history(connection: sa.Connection) -> list[dict[str, Any]]:
    """Return the `rows_with_origin` of all exclusions and restores.

    Each also has the ``revision_id`` that it was given on, and ``separates``. A restore separates a
    row that was then a duplicate, unless the user was taking back an exclusion. Otherwise a test
    would count twice by accident.
    """
    table, changes, members = schema.exclusions, schema.changes, schema.duplicates
    spans, revisions, earlier = schema.revision_spans, schema.revisions, table.alias()
    was_repeat = sa.exists().where(
        members.c.revision_id == revisions.c.id,
        members.c.rank > 1,
        is_current_row(members, table.c.added_in),
    )
    ends_exclusion = (changes.c.action == "restore") & sa.exists().where(
        earlier.c.specimen_id == table.c.specimen_id,
        earlier.c.removed_in == table.c.added_in,
        earlier.c.action == "exclude",
    )
    separates = (table.c.action == "restore") & was_repeat & ~ends_exclusion
    query = (
        sa.select(table.c.specimen_id, table.c.added_in, revisions.c.id, separates)
        .join_from(table, changes, changes.c.id == table.c.added_in)
        .join(revisions, revisions.c.specimen_id == table.c.specimen_id)
        .join(spans, spans.c.revision_id == revisions.c.id)
        .where(is_current_row(spans, table.c.added_in))
    )
    given_on = {
        (specimen, change): {"revision_id": revision, "separates": bool(apart)}
        for specimen, change, revision, apart in connection.execute(query)
    }
    rows = rows_with_origin(connection, table)
    return [row | given_on[row["specimen_id"], row["given_in"]] for row in rows]


def _join_by_revision(flags: pd.DataFrame, column: str, separator: str) -> pd.Series:
    """Join the distinct texts in ``column`` for each revision."""
    # A plain loop: a pandas group-by would build a Series for each of 100,000 revisions.
    texts: dict[int, dict[str, None]] = {}
    for revision, text in zip(flags["revision_id"].tolist(), flags[column].tolist(), strict=True):
        texts.setdefault(revision, {})[text] = None
    joined = [separator.join(distinct) for distinct in texts.values()]
    return pd.Series(joined, index=pd.Index(list(texts), dtype="int64"), dtype="str")

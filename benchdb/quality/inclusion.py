"""Which tests count: the screen's flags and groups, with the user's decisions on top."""

from typing import Any

import pandas as pd
import sqlalchemy as sa

from benchdb.fields import fields_of
from benchdb.storage import schema
from benchdb.storage.rows import alive, read_frame
from benchdb.storage.schema.curation import checks, groupings


def standing(connection: sa.Connection, kind: str, *, as_of: int | None = None) -> pd.DataFrame:
    """How each current revision stands, now or after change ``as_of``; clean ones are omitted.

    ``left_out`` is "", "excluded" or "bound", with its ``left_out_reason``. Rows that share a
    ``duplicate_group`` are one test, and the lowest ``duplicate_rank`` counts; both are NaN for
    a test that stands alone. ``flags`` holds the codes, joined by "; ". ``checked`` is 1 if the
    row has been checked against its paper, and ``doubted`` if not and a flag is more than a remark.
    """
    fields_of(kind)  # refuses an unknown kind
    flags = read_frame(connection, _flags(kind, as_of))
    groups = read_frame(connection, _groups(kind, as_of)).set_index("revision_id")
    decisions = decisions_in_force(connection, kind, as_of).set_index("revision_id")
    checked = read_frame(connection, _about_revisions(checks, kind, as_of))["revision_id"]

    excluded = decisions.loc[decisions["action"] == "exclude", "reason"]
    restored = decisions.index[decisions["action"] == "restore"]
    broken = flags[(flags["severity"] == "bound") & ~flags["revision_id"].isin(restored)]
    bound = _joined(broken, "message", " ")
    groups = groups[~groups.index.isin(decisions.index[decisions["separates"] == 1])]
    codes = _joined(flags, "code", "; ")

    revisions = codes.index.union(groups.index).union(excluded.index).union(pd.Index(checked))
    table = pd.DataFrame(index=revisions)
    table["left_out"] = ""
    table["left_out_reason"] = ""
    for verdict, reasons in (("bound", bound), ("excluded", excluded)):
        table.loc[reasons.index, "left_out"] = verdict
        table.loc[reasons.index, "left_out_reason"] = reasons
    table["duplicate_group"] = groups["group_id"].reindex(table.index).astype(float)
    table["duplicate_rank"] = groups["rank"].reindex(table.index).astype(float)
    table["flags"] = codes.reindex(table.index, fill_value="")
    doubts = flags.loc[flags["severity"] != "info", "revision_id"]
    table["doubted"] = table.index.isin(doubts[~doubts.isin(checked)]).astype(float)
    table["checked"] = table.index.isin(checked).astype(float)
    return table.sort_index().rename_axis("revision_id").reset_index()


def programmes(connection: sa.Connection, kind: str, *, as_of: int | None = None) -> pd.DataFrame:
    """``specimen_id, programme, inferred`` for every specimen, now or after change ``as_of``.

    The programme is the stated study unless the screen or a user has said otherwise, and unknown
    if nobody has. It is ``inferred`` if the screen merged its spellings or made out the series.
    """
    fields_of(kind)
    specimens, studies = schema.specimens, schema.studies
    columns = (
        specimens.c.id.label("specimen_id"),
        sa.func.coalesce(groupings.c.programme, studies.c.name).label("programme"),
        groupings.c.inferred,
    )
    query = (
        current(kind, as_of, *columns)
        .outerjoin(studies, studies.c.id == specimens.c.study_id)
        .outerjoin(groupings, (groupings.c.specimen_id == specimens.c.id) & alive(groupings, as_of))
    )
    table = read_frame(connection, query).sort_values("specimen_id", ignore_index=True)
    return table.assign(inferred=table["inferred"] == 1)


def current(kind: str, as_of: int | None, *columns: Any) -> sa.Select[Any]:
    """A query of ``columns`` over the current revisions of one kind and their specimens."""
    spans, revisions, specimens = schema.revision_spans, schema.revisions, schema.specimens
    return (
        sa.select(*columns)
        .select_from(revisions)
        .join(spans, (spans.c.revision_id == revisions.c.id) & alive(spans, as_of))
        .join(specimens, specimens.c.id == revisions.c.specimen_id)
        .where(specimens.c.kind == kind)
    )


def _about_revisions(table: sa.Table, kind: str, as_of: int | None, *names: str) -> sa.Select[Any]:
    query = current(kind, as_of, table.c.revision_id, *(table.c[name] for name in names))
    return query.join(table, (table.c.revision_id == schema.revisions.c.id) & alive(table, as_of))


def _flags(kind: str, as_of: int | None) -> sa.Select[Any]:
    flags = schema.flags
    reason = sa.case((flags.c.severity == "bound", flags.c.message)).label("message")
    query = _about_revisions(flags, kind, as_of, "code", "severity").add_columns(reason)
    return query.order_by(flags.c.id)


def _groups(kind: str, as_of: int | None) -> sa.Select[Any]:
    return _about_revisions(schema.duplicates, kind, as_of, "group_id", "rank")


def decisions_in_force(
    connection: sa.Connection, kind: str, as_of: int | None = None
) -> pd.DataFrame:
    """``revision_id, action, reason, separates`` of each exclusion and restore that applies."""
    decisions, revisions = schema.exclusions, schema.revisions
    # An exclusion outlasts an edit. A restore vouches only for values that the user could see.
    applies = (decisions.c.action == "exclude") | (revisions.c.change_id <= decisions.c.added_in)
    query = current(kind, as_of, revisions.c.id.label("revision_id"))
    return read_frame(
        connection,
        query.add_columns(*decisions.c["action", "reason"], _separates().label("separates"))
        .join(decisions, decisions.c.specimen_id == revisions.c.specimen_id)
        .where(alive(decisions, as_of), applies),
    )


def _separates() -> sa.ColumnElement[bool]:
    """The condition that a decision overrules a duplicate verdict.

    That takes a restore of a row that was a repeat at the time, and was not excluded. Otherwise
    taking back an exclusion, or a later import of the same test, would make it count twice.
    """
    decisions, members = schema.exclusions, schema.duplicates
    earlier, made_in = decisions.alias(), decisions.c.added_in
    was_excluded = sa.exists().where(
        earlier.c.specimen_id == decisions.c.specimen_id,
        earlier.c.removed_in == made_in,
        earlier.c.action == "exclude",
    )
    was_repeat = sa.exists().where(
        members.c.revision_id == schema.revisions.c.id,
        members.c.rank > 1,
        members.c.added_in <= made_in,
        members.c.removed_in.is_(None) | (members.c.removed_in > made_in),
    )
    return (decisions.c.action == "restore") & was_repeat & ~was_excluded


def _joined(flags: pd.DataFrame, column: str, separator: str) -> pd.Series:
    # A plain loop: a pandas group-by would build a Series for each of 100,000 revisions.
    texts: dict[int, dict[str, None]] = {}
    for revision, text in zip(flags["revision_id"].tolist(), flags[column].tolist(), strict=True):
        texts.setdefault(revision, {})[text] = None
    joined = [separator.join(distinct) for distinct in texts.values()]
    return pd.Series(joined, index=pd.Index(list(texts), dtype="int64"), dtype="str")

"""List a user's edits, and undo any change: an import, an edit, or an undo.

A change is the versioned rows that it added and ended. `reverse` ends the former and adds the
latter again, as a new change. So the same code undoes an undo.
"""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

import pandas as pd
import sqlalchemy as sa

from benchdb._util.plurals import count
from benchdb.errors import BenchdbError
from benchdb.quality.curation.derived import NAMED_CONTROL
from benchdb.quality.screening import screen
from benchdb.storage.changes import Change, read_log, record_change
from benchdb.storage.database import Database
from benchdb.storage.rows import insert_columns, is_current_row, key_columns, next_id, read_frame
from benchdb.storage.schema import exclusions, flags, revision_spans, revisions, specimens
from benchdb.storage.schema.curation import checks, corrections, placements, saved_tracks
from benchdb.storage.specimens import load_specimens

Log: TypeAlias = dict[int, Change]
_Subject: TypeAlias = tuple[str, Any]

_OF_TRACKS = ("save track", "remove track")
ACTIONS = ("correct", "check", "exclude", "restore", "merge", "split", "apply", *_OF_TRACKS)

_TABLES = (revision_spans, flags, corrections, checks, exclusions, placements, saved_tracks)
_SUBJECTS = (
    ("values", revision_spans, revisions.c.specimen_id),
    ("values", flags, revisions.c.specimen_id),
    ("check", checks, checks.c.revision_id),
    ("exclusion", exclusions, exclusions.c.specimen_id),
    ("study", placements, placements.c.specimen_id),
    ("study", placements, placements.c.programme),
    ("track", saved_tracks, saved_tracks.c.name),
)
"""What a change can set. Changes that set the same subject are undone in order, the last first."""


@dataclass(frozen=True)
class TakenBack:
    """The result of undoing an edit or an undo.

    Attributes:
        undone: The number of the change that was undone.
        change: The number of the new change that undid it.
        restored: The number of specimens that are back at an earlier revision.
        what: The description of the change that was undone.
        passed_over: If no number was given, the later changes that still stand, in words.
    """

    undone: int
    change: int
    restored: int
    what: str
    passed_over: tuple[str, ...] = ()

    def __str__(self) -> str:
        values = " The earlier values are back." * bool(self.restored)
        end = closing(self.change, self.passed_over)
        return f"Undid change {self.undone}: {self.what}.{values} {end}"


def closing(change: int, passed_over: tuple[str, ...]) -> str:
    """Return the last sentences of an undo's report."""
    later = f"Later changes still stand: {'; '.join(passed_over)}. " * bool(passed_over)
    return f"{later}To take this back, undo change {change}."


def list_edits(db: Database) -> pd.DataFrame:
    """List the edits, oldest first. `Bench.corrections` gives the columns."""
    with db.read() as connection:
        log = read_log(connection)
    rows = [
        (
            c.id,
            c.made_at,
            c.action,
            describe_change(log, c.id),
            c.summary.get("reason", ""),
            c.undone_in,
        )
        for c in log.values()
        if c.action in ACTIONS
    ]
    return change_table(
        rows, ["number", "made_at", "action", "what", "reason", "undone_in"]
    ).astype({"number": int, "action": "str", "what": "str", "reason": "str"})


def change_table(rows: list[Any], columns: list[str]) -> pd.DataFrame:
    """Make a table of changes that have ``made_at`` and ``undone_in``, and add ``undone``."""
    table = pd.DataFrame(rows, columns=columns)
    table["made_at"] = pd.to_datetime(table["made_at"], utc=True).dt.floor("s")
    table.insert(columns.index("undone_in"), "undone", table["undone_in"].notna())
    return table.assign(undone_in=table.pop("undone_in").astype("Int64"))


def describe_change(log: Log, number: int) -> str:
    """Say what a change did, without a full stop."""
    change = log[number]
    if change.undoes:
        verb = "Undo" if change.chain.index(number) % 2 else "Redo"
        return f"{verb} of change {change.chain[0]} ({describe_change(log, change.chain[0])})"
    if change.action == "import":
        return f"Imported {change.source}"
    if change.action in _OF_TRACKS:
        return f"{change.action.split()[0].title()}d the track {change.summary['track']}"
    if "what" in change.summary:
        return str(change.summary["what"])
    # Earlier releases stored no description of an exclusion or a restore.
    return f"{change.action.title()}d {count(change.summary['specimens'], 'specimen')}"


def standing_changes(log: Log) -> list[Change]:
    """Return the imports and edits that are not undone, in the order last made or redone."""
    standing = (c for c in log.values() if c.action in ("import", *ACTIONS) and not c.undone_in)
    return sorted(standing, key=lambda change: change.chain[-1])


def last_change(log: Log) -> Change | None:
    """Return what an undo with no number takes back: the last change to the tests that stands."""
    return next((c for c in reversed(standing_changes(log)) if c.action not in _OF_TRACKS), None)


def later_changes(log: Log, change: Change) -> tuple[str, ...]:
    """Describe the changes that stand and were made after this one."""
    later = (c.id for c in standing_changes(log) if c.chain[-1] > change.chain[-1])
    return tuple(f"{number} ({describe_change(log, number)})" for number in later)


def edit_to_undo(db: Database, change: int | None) -> int | None:
    """Decide whether an undo refers to an edit, which `take_back` handles.

    Args:
        db: The database.
        change: A change number. None means the `last_change`.

    Returns:
        The number of that change if it is an edit or the undo of one, and otherwise None.
    """
    with db.read() as connection:
        log = read_log(connection)
    meant = last_change(log) if change is None else log.get(change)
    return meant.id if meant and log[meant.chain[0]].action in ACTIONS else None


def take_back(db: Database, change: int) -> TakenBack:
    """Undo an edit, or the undo of one. Nothing is deleted.

    Args:
        db: The database.
        change: The edit's number, as `list_edits` shows it.

    Raises:
        BenchdbError: The change is not an edit, or `reverse` refuses it.

    Example:
        >>> take_back(db, correct(db, 12, {"fc_mpa": 36.5}, "Table 2"))
    """
    with db.write() as connection:
        log = read_log(connection)
        if change not in log or log[log[change].chain[0]].action not in ACTIONS:
            raise BenchdbError(f"Change {change} is no edit. `benchdb corrections` lists them.")
        return reverse(connection, log, change)


def reverse(
    connection: sa.Connection, log: Log, change: int, summary: Mapping[str, Any] | None = None
) -> TakenBack:
    """Put back what a change replaced, as a new change with this ``summary``, and screen again.

    Raises:
        BenchdbError: The change is undone already, or a later one must be undone first.
    """
    target = log[change]
    if target.undone_in:
        raise BenchdbError(
            f"{_name(target)} has been undone already. "
            f"To have it back, undo change {target.undone_in}."
        )
    last = target.chain[-1]  # it has the same effect, and is another one after a redo
    _refuse_if_set_later(connection, log, target)

    kinds = _kinds(connection, last)
    stale = _stale_gains(connection) if "shear" in kinds else set()
    about = {"dataset_id": target.dataset_id, "kind": target.kind, "source": target.source}
    number = record_change(connection, "undo", summary, undoes=last, **about)
    restored = {table: _reverse_rows(connection, table, last, number) for table in _TABLES}
    # A beam's gain was derived from its control's shear, so neither may go back alone.
    if "shear" in kinds and (pairs := _stale_gains(connection) - stale):
        _refuse_if_set_later(connection, log, target, {("values", n) for p in pairs for n in p})
    for kind in kinds:
        screen(connection, kind, number)
    return TakenBack(change, number, restored[revision_spans], describe_change(log, change))


def _name(change: Change) -> str:
    return f"{'Import' if change.action == 'import' else 'Change'} {change.id}"


def _touched(table: sa.Table, change: int, *columns: Any) -> sa.Select[Any]:
    """Select from the rows that a change added or ended, joined to any revision of theirs."""
    query = sa.select(*columns).where((table.c.added_in == change) | (table.c.removed_in == change))
    if table is flags:  # a new revision's flags come and go with it, and screening has its own
        query = query.where(flags.c.origin == "import", revisions.c.change_id != change)
    return query.select_from(_with_revision(table))


def _with_revision(table: sa.Table) -> sa.FromClause:
    return table.join(revisions) if "revision_id" in table.c else table


def _reverse_rows(connection: sa.Connection, table: sa.Table, change: int, number: int) -> int:
    """Give the keys that ``change`` touched their earlier rows, and return how many those are."""
    names = {flags: ["revision_id"], saved_tracks: ["name"]}.get(table) or key_columns(table)
    key = [table.c[name] for name in names]
    # By key, not by ``added_in``: the undo of a later change may have added these rows again.
    touched: sa.ColumnElement[bool] = sa.tuple_(*key).in_(
        _touched(table, change, *key).correlate(None)
    )
    if table is flags:
        touched &= flags.c.origin == "import"
    earlier = sa.select(table).where(touched, is_current_row(table, change - 1))
    rows = read_frame(connection, earlier.order_by(*table.primary_key))
    connection.execute(
        table.update().where(touched, is_current_row(table)).values(removed_in=number)
    )
    if len(rows):
        if table is flags:
            rows["id"] = rows.index + next_id(connection, flags)
        elif table is saved_tracks:  # a version has one period, so it returns as the next version
            rows["version"] = connection.scalar(
                sa.select(sa.func.max(table.c.version) + 1).where(touched)
            )
        columns = {str(name): cells for name, cells in rows.drop(columns="removed_in").items()}
        insert_columns(connection, table, {**columns, "added_in": number})
    return len(rows)


def _kinds(connection: sa.Connection, change: int) -> list[str]:
    """Return the kinds of the tests that a change touched."""
    tables = (revision_spans, flags, checks, exclusions, placements)
    queries = (_touched(table, change, specimens.c.kind).join(specimens) for table in tables)
    return sorted(connection.scalars(sa.union(*queries)))


def _subjects_since(connection: sa.Connection, change: int) -> dict[int, set[_Subject]]:
    """Return the subjects that this change and each later one set, by the change's number."""
    found: dict[int, set[_Subject]] = defaultdict(set)
    for subject, table, column in _SUBJECTS:
        added, removed = table.c.added_in, table.c.removed_in
        query = sa.select(column, added, removed).where((added >= change) | (removed >= change))
        if table is flags:
            query = query.where(flags.c.origin == "import")
        for key, *numbers in connection.execute(query.select_from(_with_revision(table))):
            for number in numbers:
                found[number].add((subject, key))
    return found


def _refuse_if_set_later(
    connection: sa.Connection, log: Log, target: Change, subjects: set[_Subject] | None = None
) -> None:
    """Raise `BenchdbError` if a later change stands and set these subjects, or the target's own."""
    change, blocking, shared = target.chain[-1], [], set()
    if change == max(log):
        return
    set_in = _subjects_since(connection, change)
    for later in reversed(log.values()):
        # A change and its undo cancel out, if both came later.
        stands = later.id == later.chain[-1] and sum(n > change for n in later.chain) % 2
        if stands and (both := (subjects or set_in[change]) & set_in[later.id]):
            blocking.append(later.id if log[later.chain[0]].undone_in else later.chain[0])
            shared |= both
    if not blocking:
        return
    what = "what it set"
    if ids := [key for subject, key in shared if subject == "values"]:
        first = connection.scalar(sa.select(specimens.c.name).where(specimens.c.id == min(ids)))
        what = f"{count(len(ids), 'specimen')} of it, such as {first!r},"
    noun = "import" if all(log[n].action == "import" for n in [target.id, *blocking]) else "change"
    raise BenchdbError(
        f"{_name(target)} cannot be undone: {what} changed again later. "
        f"First undo {noun} {', then '.join(map(str, blocking))}."
    )


def _stale_gains(connection: sa.Connection) -> set[tuple[int, int]]:
    """Return the ids of each beam and its control, if its V_f rests on another shear of that."""
    tests = load_specimens(connection, "shear", columns=["total_shear_kn"]).fillna({"study": ""})
    query = sa.select(*flags.c["revision_id", "message"])
    derived = read_frame(
        connection, query.where(flags.c.code == "from-control", is_current_row(flags))
    )
    named = derived["message"].str.extract(NAMED_CONTROL.pattern)
    beams = tests.merge(derived.assign(control=named[0], taken=named[1]), on="revision_id")
    controls = tests.rename(
        columns={"specimen": "control", "specimen_id": "id", "total_shear_kn": "shear"}
    )
    pairs = beams.merge(controls, on=["dataset", "study", "control"])
    rows = pairs[["specimen_id", "id", "taken", "shear"]].itertuples(index=False)
    return {(beam, control) for beam, control, taken, shear in rows if taken != f"{shear:g}"}

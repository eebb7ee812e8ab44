"""List imports and datasets, and undo an import."""

import json
from dataclasses import dataclass
from typing import Any

import pandas as pd
import sqlalchemy as sa

from benchdb._util.plurals import count
from benchdb.errors import BenchdbError
from benchdb.ingest.problems import RowFlag
from benchdb.ingest.store.row_flags import insert_flags
from benchdb.quality.screening import screen
from benchdb.storage.changes import record_change
from benchdb.storage.database import Database
from benchdb.storage.rows import is_current_row, read_frame
from benchdb.storage.schema import changes, datasets, flags, revision_spans, revisions, specimens

_COUNTS = ("added", "changed", "unchanged", "refused")


@dataclass(frozen=True)
class UndoReport:
    """The result of undoing an import.

    Attributes:
        undone: The number of the import.
        change: The number of the change that undid it.
        source: The name of the imported file.
        removed: How many specimens were removed.
        restored: How many specimens are back at their earlier revision.
    """

    undone: int
    change: int
    source: str
    removed: int
    restored: int

    def __str__(self) -> str:
        return (
            f"Undid import {self.undone} ({self.source}): {count(self.removed, 'specimen')} "
            f"removed, {self.restored:,} back at the earlier revision."
        )


def list_imports(db: Database) -> pd.DataFrame:
    """Return every import, oldest first, with its counts and whether it was undone."""
    with db.read() as connection:
        imports = _changes(connection, "import")
    rows = []
    for each in imports:
        summary = json.loads(each.summary)
        what = (each.id, each.made_at, "; ".join(summary["datasets"]), each.kind, each.source)
        counts = (summary[name] for name in _COUNTS)
        rows.append((*what, *counts, each.undone_in is not None, each.checksum))
    names = ["import", "made_at", "dataset", "kind", "source", *_COUNTS, "undone", "checksum"]
    table = pd.DataFrame(rows, columns=names)
    return table.assign(made_at=pd.to_datetime(table["made_at"], utc=True).dt.floor("s"))


def list_datasets(db: Database) -> pd.DataFrame:
    """Return a row for each dataset and kind that has specimens, with its provenance."""
    about = (datasets.c.origin, datasets.c.credit, datasets.c.licence, datasets.c.checksum)
    query = (
        sa.select(
            datasets.c.name.label("dataset"),
            specimens.c.kind,
            sa.func.count().label("specimens"),
            sa.func.count(sa.distinct(specimens.c.study_id)).label("studies"),
            *about,
        )
        .select_from(revision_spans.join(revisions).join(specimens).join(datasets))
        .where(is_current_row(revision_spans))
        .group_by(datasets.c.name, specimens.c.kind, *about)
    )
    with db.read() as connection:
        return read_frame(connection, query).sort_values(["dataset", "kind"], ignore_index=True)


def undo(db: Database, change: int | None = None) -> UndoReport:
    """Undo an import.

    Specimens that it added are removed. Those that it changed return to their earlier revision,
    with that revision's predictions. Nothing is deleted, so past runs still report as they did.

    Args:
        change: The import's number. The default is the latest import that is not undone.

    Raises:
        BenchdbError: If there is no such import, it is already undone, or its specimens were
            changed again later.
    """
    with db.write() as connection:
        imports = _changes(connection, "import")
        target = _target(imports, change)
        revising = _changes(connection, "import", "correct", "apply")
        later = [each for each in revising if each.id > target.id and each.undone_in is None]
        _refuse_if_changed_later(connection, target.id, {each.id: each.action for each in later})
        summary = json.loads(target.summary)
        number = record_change(
            connection,
            "undo",
            {"removed": summary["added"], "restored": summary["changed"]},
            dataset_id=target.dataset_id,
            kind=target.kind,
            source=target.source,
            undoes=target.id,
        )
        _restore_revisions(connection, target.id, number)
        _restore_flags(connection, target.id, number)
        _restore_provenance(connection, target, imports)
        screen(connection, target.kind, number)
    return UndoReport(target.id, number, target.source, summary["added"], summary["changed"])


def _changes(connection: sa.Connection, *actions: str) -> list[Any]:
    undoing = changes.alias()
    query = (
        sa.select(changes, undoing.c.id.label("undone_in"))
        .outerjoin(undoing, undoing.c.undoes == changes.c.id)
        .where(changes.c.action.in_(actions))
    )
    return list(connection.execute(query.order_by(changes.c.id)))


def _target(imports: list[Any], change: int | None) -> Any:
    for each in reversed(imports):
        if each.id == change and each.undone_in is not None:
            raise BenchdbError(f"Import {change} has been undone already.")
        if each.undone_in is None and change in (None, each.id):
            return each
    if change is None:
        raise BenchdbError("There is no import to undo.")
    raise BenchdbError(f"There is no import {change}. `benchdb imports` lists them.")


def _refuse_if_changed_later(connection: sa.Connection, change: int, later: dict[int, str]) -> None:
    """Raise if one of the ``later`` changes affects a specimen of this import."""
    ours = _specimens_touched(connection, change)
    shared = {each: ours.keys() & _specimens_touched(connection, each).keys() for each in later}
    if blocking := [each for each in reversed(later) if shared[each]]:
        overlap = set().union(*shared.values())
        noun = "import" if all(later[each] == "import" for each in blocking) else "change"
        raise BenchdbError(
            f"Import {change} cannot be undone: {count(len(overlap), 'specimen')} of it, such as "
            f"{ours[min(overlap)]!r}, changed again later. "
            f"First undo {noun} {', then '.join(map(str, blocking))}."
        )


def _specimens_touched(connection: sa.Connection, change: int) -> dict[int, str]:
    reflagged = sa.select(flags.c.revision_id).where(
        flags.c.origin == "import", (flags.c.added_in == change) | (flags.c.removed_in == change)
    )
    revised = sa.select(revision_spans.c.revision_id).where(revision_spans.c.added_in == change)
    query = (
        sa.select(specimens.c.id, specimens.c.name)
        .join(revisions)
        .where(revisions.c.id.in_(sa.union(revised, reflagged)))
    )
    return {row.id: row.name for row in connection.execute(query)}


def _restore_revisions(connection: sa.Connection, change: int, number: int) -> None:
    spans = revision_spans
    # By revision and not by span: undoing a later import has given these revisions new spans.
    made = sa.select(revisions.c.id).where(revisions.c.change_id == change)
    ending = spans.update().where(spans.c.revision_id.in_(made), is_current_row(spans))
    connection.execute(ending.values(removed_in=number))
    replaced = sa.select(spans.c.revision_id, sa.literal(number)).where(
        spans.c.removed_in == change
    )
    connection.execute(spans.insert().from_select(["revision_id", "added_in"], replaced))


def _restore_flags(connection: sa.Connection, change: int, number: int) -> None:
    """Restore the earlier flags of revisions for which the import changed only flags."""
    imported = flags.c.origin == "import"
    edited = (flags.c.added_in == change) | (flags.c.removed_in == change)
    reflagged = (
        sa.select(flags.c.revision_id)
        .join(revisions)
        .where(imported, edited, revisions.c.change_id != change)
        .correlate(None)
    )
    theirs = imported & flags.c.revision_id.in_(reflagged)
    before = connection.execute(
        sa.select(flags).where(theirs, is_current_row(flags, change - 1))
    ).all()
    connection.execute(
        flags.update().where(theirs, is_current_row(flags)).values(removed_in=number)
    )
    again = [
        RowFlag(f.revision_id, f.code, f.severity, f.message, f.field, f.original) for f in before
    ]
    insert_flags(connection, again, number)


def _restore_provenance(connection: sa.Connection, target: Any, imports: list[Any]) -> None:
    """Restore a dataset's provenance, if no later import into it still stands.

    It returns to what it was before the last unbroken sequence of undone imports.
    """
    summaries = {each.id: json.loads(each.summary)["datasets"] for each in imports}
    for name in summaries[target.id]:
        before = None
        for each in reversed([each for each in imports if name in summaries[each.id]]):
            if each.undone_in is None and each.id != target.id:
                break
            before = summaries[each.id][name] if each.id <= target.id else None
        if before is not None:
            connection.execute(datasets.update().where(datasets.c.name == name).values(before))

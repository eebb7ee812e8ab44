"""List imports and datasets, and undo a change together with the provenance that it stated."""

from dataclasses import asdict, dataclass, replace

import pandas as pd
import sqlalchemy as sa

from benchdb._util.plurals import count
from benchdb.errors import BenchdbError
from benchdb.ingest.store.writing import ids_by_name, note_file, read_provenance
from benchdb.quality.curation.undo import (
    Log,
    TakenBack,
    change_table,
    closing,
    last_change,
    later_changes,
    reverse,
    standing_changes,
)
from benchdb.storage.changes import Change, read_log
from benchdb.storage.database import Database
from benchdb.storage.rows import is_current_row, read_frame
from benchdb.storage.schema import datasets, revision_spans, revisions, specimens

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
        passed_over: If no number was given, the later changes that still stand, in words.
    """

    undone: int
    change: int
    source: str
    removed: int
    restored: int
    passed_over: tuple[str, ...] = ()

    def __str__(self) -> str:
        return (
            f"Undid import {self.undone} ({self.source}): {count(self.removed, 'specimen')} "
            f"removed, {self.restored:,} back at the earlier revision. "
            + closing(self.change, self.passed_over)
        )


def list_imports(db: Database) -> pd.DataFrame:
    """Return every import, oldest first, with its counts and whether it was undone."""
    with db.read() as connection:
        imports = [each for each in read_log(connection).values() if each.action == "import"]
    rows = []
    for each in imports:
        what = (each.id, each.made_at, "; ".join(each.summary["datasets"]), each.kind, each.source)
        counts = (each.summary[name] for name in _COUNTS)
        rows.append((*what, *counts, each.undone_in, each.checksum))
    names = ["import", "made_at", "dataset", "kind", "source", *_COUNTS, "undone_in", "checksum"]
    return change_table(rows, names)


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
        log = read_log(connection)
        if change is None:
            imports = [each for each in standing_changes(log) if each.action == "import"]
            if not imports:
                raise BenchdbError("There is no import to undo.")
            report = _undo_import(connection, log, imports[-1])
            return replace(report, passed_over=later_changes(log, imports[-1]))
        if change not in log or log[change].action != "import":
            raise BenchdbError(f"There is no import {change}. `benchdb imports` lists them.")
        return _undo_import(connection, log, log[change])


def undo_any(db: Database, change: int | None = None) -> UndoReport | TakenBack:
    """Undo an import, an edit or an undo. The default is the last change to the tests that stands.

    Raises:
        BenchdbError: There is no such change, it is undone already, or a later change must be
            undone first.
    """
    with db.write() as connection:
        log = read_log(connection)
        target = last_change(log) if change is None else log.get(change)
        if target is None or target.action == "screen":
            missing = "to undo, and no edit" if change is None else f"{change}, and no such edit"
            listed = "`benchdb imports` and `benchdb corrections` list them"
            raise BenchdbError(f"There is no import {missing}. {listed}.")
        undoing = _undo_import if target.action == "import" else _reverse_with_provenance
        report = undoing(connection, log, target)
    return replace(report, passed_over=later_changes(log, target)) if change is None else report


def _undo_import(connection: sa.Connection, log: Log, target: Change) -> UndoReport:
    number = _reverse_with_provenance(connection, log, target).change
    counts = target.summary["added"], target.summary["changed"]
    return UndoReport(target.id, number, target.source or "", *counts)


def _reverse_with_provenance(connection: sa.Connection, log: Log, target: Change) -> TakenBack:
    """Reverse a change, and give its datasets the provenance of their last import that stands."""
    ids = ids_by_name(connection, datasets, log[target.chain[0]].summary.get("datasets", ()))
    # Like an import, the undo of one records the provenance that it found.
    found = {name: asdict(read_provenance(connection, n)) for name, n in ids.items()}
    report = reverse(connection, log, target.id, {"datasets": found} if found else None)
    log = read_log(connection)
    for name, number in ids.items():
        history = [c for c in log.values() if name in log[c.chain[0]].summary.get("datasets", ())]
        last = next((c for c in reversed(history) if not (c.undoes or c.undone_in)), None)
        if last and last.id > target.chain[0]:
            continue
        following = next(c for c in history if last is None or c.id > last.id)
        if left := following.summary.get("datasets", {}).get(name):
            connection.execute(datasets.update().where(datasets.c.id == number).values(left))
        elif last:  # an earlier release undid it, and recorded no provenance
            note_file(connection, number, last.source or "", last.checksum)
    return report

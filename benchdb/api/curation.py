"""Find specimens and studies by name, correct values, and exchange corrections between labs."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, SupportsIndex

import numpy as np
import pandas as pd

from benchdb._util.table_files import write_atomically
from benchdb.api.arguments import File, Specimens
from benchdb.errors import BenchdbError, UsageError
from benchdb.quality.curation.corrections import correct
from benchdb.quality.curation.exchange_export import export_entries
from benchdb.quality.curation.exchange_file import LARGEST_FILE, read_entries, write_entries
from benchdb.quality.curation.exchange_import import apply_entries
from benchdb.quality.curation.stored import identity, load_affected
from benchdb.quality.curation.study_groups import list_members, programme_named
from benchdb.quality.curation.values import plain
from benchdb.quality.exclusions import find_specimen
from benchdb.quality.review import list_flags

if TYPE_CHECKING:
    from benchdb.fields import Field
    from benchdb.quality.curation.derived import Formulas
    from benchdb.quality.curation.exchange_import import Applied
    from benchdb.quality.curation.records import Seen
    from benchdb.reporting.track_report import TrackReport
    from benchdb.storage.database import Database
    from benchdb.storage.specimen_history import SpecimenHistory


def find_specimen_ids(
    db: Database, specimens: Specimens, *, dataset: str | None, study: str | None, kind: str | None
) -> list[int]:
    """Return the id of each specimen. The keyword arguments narrow the search for a name."""
    return [
        find_specimen(db, each, dataset=dataset, study=study, kind=kind)
        if isinstance(each, str)
        else int(each)
        for each in _as_list(specimens)
    ]


def study_specimens(db: Database, name: str, kind: str | None) -> pd.DataFrame:
    """Return one row per specimen of the study that has this name or spelling."""
    rows = list_members(db, kind)
    rows = rows[rows["programme"] == programme_named(rows, name)]
    columns = ["specimen_id", "kind", "dataset", "study", "specimen", "programme"]
    table = rows[columns].assign(checked=rows["checked"] == 1, revision=rows["revision"])
    return table.reset_index(drop=True)


def preferred_specimen_ids(
    db: Database, study: str, *, dataset: str | None, kind: str | None
) -> list[int]:
    """Return the id of the preferred copy of each test in a study. See `Bench.specimens_of`."""
    rows = list_members(db, kind)
    stated = rows["study"] == study
    rows = rows[stated if stated.any() else rows["programme"] == programme_named(rows, study)]
    if dataset is not None and (rows := rows[rows["dataset"] == dataset]).empty:
        raise BenchdbError(f"{study} has no specimens in {dataset}.")
    return sorted(rows.sort_values("duplicate_rank").drop_duplicates("test")["specimen_id"])


def specimen_ids_in_study(
    db: Database, study: str, specimens: Specimens, kind: str | None
) -> list[int]:
    """Return the specimens' ids. A name stands for every specimen of that name in the study."""
    given = _as_list(specimens)
    ids = [each for each in given if not isinstance(each, str)]
    if names := [each for each in given if isinstance(each, str)]:
        members = study_specimens(db, study, kind)
        if unknown := set(names) - set(members["specimen"]):
            raise BenchdbError(f"{study} has no specimen {min(unknown)!r}.")
        ids += list(members.loc[members["specimen"].isin(names), "specimen_id"])
    return ids


def studies_worth_checking(
    db: Database, kind: str | None, reports: Iterable[TrackReport]
) -> pd.DataFrame:
    """List the studies that are flagged, differ between compilations, or decide these tracks."""
    from benchdb.stats.influence import worth_checking
    from benchdb.stats.ranking import contenders

    flags = list_flags(db, kind, severities=("suspect", "bound"))
    tracks = [
        (
            each.sample,
            [r["model"] for r in contenders(each.board.to_dict("records"))],
            each.ranked_by,
        )
        for each in reports
        if each.n
    ]
    return worth_checking(list_members(db, kind), flags, tracks)


def correct_specimen(
    db: Database,
    stored: SpecimenHistory,
    values: Mapping[str, Any],
    reason: str,
    revision: Seen = None,
) -> int:
    """Parse the new values, store them as a correction, and return the number of the change."""
    parsed = {name: _parse_value(stored.kind, name, value) for name, value in values.items()}
    return correct(db, stored.id, parsed, reason, formulas=_formulas(), revision=revision)


def stand_ins_of(db: Database, stored: SpecimenHistory) -> dict[Field, Any]:
    """Return the stand-ins from which a specimen's values are derived. See `Bench.stand_ins`."""
    formulas = _formulas()
    with db.read() as connection:
        test = load_affected(connection, stored.kind, [identity(stored.values)], formulas)[
            stored.id
        ]
    fields = formulas.stand_ins(stored.kind)
    values = formulas.stand_in_values(stored.kind, test)
    if "control_specimen" in values:  # its shear is corrected on the control beam itself
        del values["control_shear_kn"]
    return {fields[name]: value for name, value in values.items() if name in fields}


def export_corrections(db: Database, file: File | None, datasets: Sequence[str]) -> bytes:
    """Return the content of a corrections file, and write it if a ``file`` is given."""
    if file is not None and Path(file).suffix.lower() != ".json":
        raise UsageError(f"{file}: end the name in .json.")
    content = write_entries(export_entries(db, datasets=datasets, formulas=_formulas()))
    if file is not None:
        write_atomically(file, content)
    return content


def apply_corrections(
    db: Database, source: File | bytes, *, name: str | None, dry_run: bool, skip_conflicts: bool
) -> Applied:
    """Read a corrections file and apply it. See `Bench.apply_corrections`."""
    if not isinstance(source, bytes):
        name = name or Path(source).name
        with Path(source).open("rb") as file:
            # One byte over the limit is enough for `read_entries` to refuse the file.
            source = file.read(LARGEST_FILE + 1)
    name = name or "The file"
    entries = read_entries(source, name, formulas=_formulas())
    return apply_entries(
        db, entries, name, dry_run=dry_run, skip_conflicts=skip_conflicts, formulas=_formulas()
    )


def _formulas() -> Formulas:
    """Return the import's formulas. They load the reader, which the other commands do not need."""
    from benchdb.ingest.values.recomputing import FORMULAS

    return FORMULAS


def _as_list(specimens: Specimens) -> Sequence[str | int]:
    return [specimens] if isinstance(specimens, str | SupportsIndex) else specimens


def _parse_value(kind: str, name: str, value: Any) -> Any:
    """Return the value in the column's unit or standard spelling, or None if it is blank."""
    from benchdb.ingest.reading import inspect_tests

    field = _formulas().field(kind, name)
    if pd.isna(value) is True or not str(value).strip():
        return None
    if not isinstance(value, str):
        return value.item() if isinstance(value, np.generic) else value
    if name in _formulas().stand_ins(kind):
        return _parse_stand_in(field, value)
    row = pd.DataFrame({"specimen": ["corrected"], name: [value]})
    reading = inspect_tests(row, kind=kind, require_measured=False)
    if reading.problems:
        raise _unreadable(field, reading.problems[0].message)
    return plain(field, reading.table[name].iloc[0])


def _parse_stand_in(field: Field, text: str) -> Any:
    """Parse a stand-in such as a load. The reader's table holds only what is derived from it."""
    from benchdb.ingest.cells import to_cell
    from benchdb.ingest.values.column_readers import NumberReader, read_word
    from benchdb.ingest.values.number_parsing import BadCell, notations
    from benchdb.ingest.vocabulary.unit_parsing import catalogue_unit

    cell = to_cell(text)
    try:
        if not field.is_numeric:
            return plain(field, read_word(field, cell))
        [notation] = notations([[cell]], None, None)
        return plain(field, NumberReader(field, catalogue_unit(field.unit), notation)(cell))
    except BadCell as error:
        raise _unreadable(field, error) from None


def _unreadable(field: Field, problem: str | Exception) -> BenchdbError:
    from benchdb.ingest.problems import Message

    # The reader's remedies are options of `ingest`, which a correction does not have.
    return BenchdbError(f"{field.title}: {Message.of(problem).cause.rstrip(':.')}.")

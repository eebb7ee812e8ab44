"""Saving a selection as a track. Each save is a numbered change, and old versions are kept."""

import json
import re
from collections.abc import Sequence
from dataclasses import asdict, replace

import sqlalchemy as sa

from benchdb._version import METHODS_VERSION
from benchdb.errors import BenchdbError, UsageError
from benchdb.stats.selection.apply import load_sample
from benchdb.stats.selection.built_in_tracks import built_in_versions
from benchdb.stats.selection.selection import Selection
from benchdb.stats.selection.track import Track, find_track, with_saved
from benchdb.storage.changes import record_change
from benchdb.storage.database import Database
from benchdb.storage.predictions import change_scored_by, methods_of
from benchdb.storage.schema.curation import saved_tracks

_NAME = re.compile(r"[a-z0-9][a-z0-9._-]{0,79}")
_OF_MODELS = ("models", "common", "bound", "independent", "run")


def known_tracks(db: Database, run: int | None = None) -> tuple[Track, ...]:
    """List every version of every track. ``current`` marks those of now, or of ``run``."""
    with db.read() as connection:
        as_of = None if run is None else change_scored_by(connection, run)
        return with_saved(connection, built_in_versions(methods_of(connection, run)), as_of)


def save_track(
    db: Database, name: str, selection: Selection, *, title: str = "", question: str = ""
) -> Track:
    """Save a selection as a track, or as its next version. Saving the same again does nothing.

    Args:
        db: The database.
        name: The track's id: lower-case letters, digits and hyphens.
        selection: Its tests. It may build on another track, but may not name models or a run.
        title: What pages call it. By default, the last version's title or the name.
        question: The question that it answers.

    Returns:
        The current version of the track.
    """
    if not _NAME.fullmatch(name):
        raise UsageError(
            f"{name!r} is no track's name: use up to 80 lower-case letters, digits and hyphens."
        )
    _refuse_built_in(name, known_tracks(db))
    arguments = _arguments(selection)
    if base := load_sample(db, selection).track:  # which also refuses a name that no test has
        arguments["track"] = base.pinned
    with db.write() as connection:
        versions = saved_tracks.select().where(saved_tracks.c.name == name)
        last = connection.execute(versions.order_by(saved_tracks.c.version.desc())).first()
        if last and last.kind != selection.kind:
            raise BenchdbError(f"The track {name} is of {last.kind} tests: choose another name.")
        row = {
            "title": title or (last.title if last else name),
            "question": question or (last.question if last else ""),
            "selection": json.dumps(arguments, ensure_ascii=False),
            "methods": METHODS_VERSION,
        }
        if not last or last.removed_in or any(getattr(last, k) != v for k, v in row.items()):
            version = last.version + 1 if last else 1
            change = _retire(connection, name, "save track")
            identity = {"name": name, "version": version, "kind": selection.kind}
            connection.execute(saved_tracks.insert().values(**identity, **row, added_in=change))
        return find_track(name, with_saved(connection, built_in_versions()))


def remove_track(db: Database, name: str) -> None:
    """Take a saved track off the list. Its versions can still be asked for, as "name@1"."""
    with db.write() as connection:
        track = find_track(name.partition("@")[0], with_saved(connection, built_in_versions()))
        _refuse_built_in(track.id, [track])
        if name != track.id:
            raise UsageError(f"A version cannot be removed alone: remove {track.id}.")
        _retire(connection, name, "remove track")


def _refuse_built_in(name: str, tracks: Sequence[Track]) -> None:
    if any(track.id == name and not track.saved_in for track in tracks):
        raise UsageError(f"{name} is a built-in track, which cannot be changed.")


def _arguments(selection: Selection) -> dict[str, object]:
    """Return the fields of a selection that differ from their defaults, to be stored."""
    blank = asdict(Selection(selection.kind))
    given = asdict(replace(selection, track=None, extrapolated=False))
    arguments = {name: value for name, value in given.items() if value != blank[name]}
    if refused := [name for name in _OF_MODELS if name in arguments]:
        raise UsageError(
            f"A track is defined by its tests' own properties, so not by {' or '.join(refused)}."
        )
    return arguments


def _retire(connection: sa.Connection, name: str, action: str) -> int:
    """Record a change that ends the track's current version, and return the change's number."""
    change = record_change(connection, action, {"track": name})
    standing = (saved_tracks.c.name == name) & saved_tracks.c.removed_in.is_(None)
    connection.execute(saved_tracks.update().where(standing).values(removed_in=change))
    return change

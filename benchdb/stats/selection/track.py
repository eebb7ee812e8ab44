"""A track: a named and versioned question, with the selection of tests that answers it."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import sqlalchemy as sa

from benchdb._version import METHODS_VERSION
from benchdb.errors import BenchdbError, did_you_mean
from benchdb.stats.selection.rules import Rule
from benchdb.stats.selection.selection import Selection
from benchdb.storage.schema.curation import saved_tracks


@dataclass(frozen=True)
class ModelPair:
    """Two models that a publication compares, and the dataset that holds its tests.

    Attributes:
        names: What a sentence calls each model, by id. The proposed one comes first.
    """

    names: Mapping[str, str] = field(hash=False)
    dataset: str


@dataclass(frozen=True)
class Track:
    """The definition of one version of a track. `Bench.known_tracks` lists them.

    Attributes:
        id: Its short name, such as "peeling".
        kind: "bond", "shear" or "flexure".
        title: What pages call it.
        question: The question that it answers.
        definition: Its tests, in words.
        filters: Its tests match all of these. They apply before duplicates are left out.
        rules: Its tests break none of these. They apply to the copy of a test that counts.
        version: Its version, from 1.
        saved_in: The number of the change that saved it; 0 for a built-in track.
        current: Whether its id alone means this version.
        methods: The version of the statistical methods by which it is judged.
        head_to_head: Two models whose direct comparison the track shows first, if any.
    """

    id: str
    kind: str
    title: str
    question: str
    definition: str
    filters: tuple[Selection, ...]
    rules: tuple[Rule, ...] = ()
    version: int = 1
    saved_in: int = 0
    current: bool = True
    methods: int = METHODS_VERSION
    head_to_head: ModelPair | None = None

    @property
    def pinned(self) -> str:
        """The name that asks for exactly this version, such as "peeling@1"."""
        return f"{self.id}@{self.version}"


def find_track(name: str, tracks: Sequence[Track]) -> Track:
    """Find the current version of a track, or the version that "name@2" asks for."""
    for track in tracks:
        if name == track.pinned or (name == track.id and track.current):
            return track
    stem = name.partition("@")[0]
    if versions := [track.pinned for track in tracks if track.id == stem]:
        fault = f"The track {stem} was removed" if name == stem else f"There is no track {name}"
        raise BenchdbError(f"{fault}. Its versions are {', '.join(versions)}.")
    known = [track.id for track in tracks if track.current]
    hint = did_you_mean(name, known) or f" Choose from {', '.join(known)}."
    raise BenchdbError(f"There is no track {name!r}.{hint}")


def with_saved(
    connection: sa.Connection, built_in: Sequence[Track], as_of: int | None = None
) -> tuple[Track, ...]:
    """Return the built-in tracks, followed by every version of the saved ones.

    With ``as_of``, a change number, the current version is the one that stood at that change. For
    a track that was saved later, it is the first version.
    """
    rows = connection.execute(sa.select(saved_tracks).order_by(saved_tracks.c.added_in)).all()
    # A user may have taken a name before a built-in track was given it.
    saved_names = {row.name for row in rows}
    tracks = [track for track in built_in if track.id not in saved_names]
    for row in rows:
        if as_of is None:
            current = row.removed_in is None
        else:
            ended = row.removed_in is not None and row.removed_in <= as_of
            current = (row.added_in <= as_of or row.version == 1) and not ended
        own = Selection(row.kind, **json.loads(row.selection))
        base = find_track(own.track, tracks) if own.track else None
        track = Track(
            row.name,
            row.kind,
            row.title,
            row.question,
            own.describe(base.definition if base else ""),
            (*(base.filters if base else ()), own),
            base.rules if base else (),
            row.version,
            row.added_in,
            current,
            row.methods,
        )
        tracks.append(track)
    return tuple(tracks)

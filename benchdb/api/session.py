"""What every part of `Bench` stands on: an open database, and the models at hand."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Self

from benchdb.scoring.registry.loading import load_registry
from benchdb.scoring.registry.registry import Registry
from benchdb.storage.predictions import state_token

if TYPE_CHECKING:
    from benchdb.storage.database import Database

File = str | os.PathLike[str]
Warn = Callable[[str], None]


class Session:
    """``warn`` is told, once each, of the plug-ins and variants that do not load."""

    def __init__(
        self, db: Database, plugins: Iterable[File] = (), *, warn: Warn | None = None
    ) -> None:
        self.db = db
        self._plugins = tuple(plugins)
        self._added = Registry()
        self._warn = warn
        self._warned: set[str] = set()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"<Bench {self.name}>"

    def close(self) -> None:
        """Close the database's connections."""
        self.db.close()

    @property
    def name(self) -> str:
        """The database's path, or its URL without a password."""
        return self.db.name

    @property
    def registry(self) -> Registry:
        """The models at hand. Plug-in files are read as they are now."""
        loaded = load_registry(self._plugins, self.db, beside=self._added)
        for failure in loaded.failures:
            if self._warn and failure not in self._warned:
                self._warned.add(failure)
                self._warn(failure)
        return loaded

    def state(self) -> tuple[int, ...]:
        """A cheap value that differs whenever the data or the scores do: a key for caches."""
        with self.db.read() as connection:
            return state_token(connection)


def several(names: Sequence[str]) -> Sequence[str]:
    """One name given in place of a list is a list of one."""
    return [names] if isinstance(names, str) else names

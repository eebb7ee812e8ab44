"""Record which data files a block of code reads, using a Python audit hook."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from typing import Any

_CODE = (".py", ".pyc", ".pth")
_WRITING = os.O_WRONLY | os.O_RDWR | os.O_APPEND | os.O_CREAT

_log: ContextVar[dict[str, bool] | None] = ContextVar("opened", default=None)


@contextmanager
def files_read() -> Iterator[set[str]]:
    """Yield a set that, after the block ends, holds the paths that were read inside it.

    Paths are as the code gave them. Python source, and files that were also written, such as logs
    and caches, are left out.
    """
    _listen()
    written: dict[str, bool] = {}
    read: set[str] = set()
    token = _log.set(written)
    try:
        yield read
    finally:
        _log.reset(token)
        changed = {os.path.realpath(path) for path in written if written[path]}
        read.update(path for path in written if os.path.realpath(path) not in changed)


@cache
def _listen() -> None:
    sys.addaudithook(_note)


def _note(event: str, arguments: tuple[Any, ...]) -> None:
    if event != "open" or (written := _log.get()) is None or isinstance(arguments[0], int):
        return
    path = os.fsdecode(arguments[0])
    if not path.endswith(_CODE):
        written[path] = written.get(path, False) or bool(arguments[2] & _WRITING)

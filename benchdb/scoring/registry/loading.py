"""Load built-in models, plug-ins and saved variants into a `Registry`.

A model that cannot be loaded is reported, and does not stop the others.
"""

import os
import traceback
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from importlib.metadata import entry_points
from pathlib import Path

from benchdb._util.extras import needs_extra
from benchdb.errors import BenchdbError, ModelError
from benchdb.scoring.registry.origins import GROUP, Installed, Origin, PluginFile, try_loading
from benchdb.scoring.registry.registry import Registry
from benchdb.scoring.registry.variants import saved_variants
from benchdb.scoring.workers.process import Lost, WorkerProcess
from benchdb.storage.database import Database

IMPORT_TIMEOUT_S = 60.0


def load_registry(
    plugins: Iterable[str | os.PathLike[str]] = (),
    db: Database | None = None,
    *,
    beside: Registry | None = None,
) -> Registry:
    """Load the installed models, the plug-ins and the saved variants.

    Args:
        plugins: Plug-in files or folders, in addition to those in ``BENCHDB_PLUGINS``.
        db: A database whose saved variants are added.
        beside: A registry whose models are included too. It is not changed.

    Returns:
        A new registry. Its ``failures`` describe whatever could not be loaded.

    Example:
        >>> load_registry().get("bianco2006-pm").kind
        'shear'
    """
    registry = beside.copy() if beside else Registry()
    installed = [Installed(target) for target in {e.value for e in entry_points(group=GROUP)}]
    for origin in sorted(installed, key=lambda origin: (not origin.built_in, origin.target)):
        with _reported(registry, f"The plug-in {origin}"):
            _add_models(registry, origin)
    for path in plugin_paths(plugins):
        with _reported(registry, f"The plug-in {path}", path):
            _add_models(registry, PluginFile.read(path))
    for variant in saved_variants(db) if db else ():
        with _reported(registry, f"The variant {variant.name}"):
            registry.add_variant(variant)
    return registry


def plugin_paths(plugins: Iterable[str | os.PathLike[str]] = ()) -> list[Path]:
    """Return the files in ``BENCHDB_PLUGINS`` and in ``plugins``, each once.

    A folder stands for its Python files, except those whose names start with "_" or ".".
    """
    listed = filter(None, os.environ.get("BENCHDB_PLUGINS", "").split(os.pathsep))
    paths: list[Path] = []
    for entry in (*listed, *plugins):
        path = Path(entry).expanduser().resolve()
        paths += sorted(path.glob("[!_.]*.py")) if path.is_dir() else [path]
    return list(dict.fromkeys(paths))


def _add_models(registry: Registry, origin: Origin) -> None:
    if not origin.built_in and (lost := _trial_import(origin)):
        raise ModelError(lost.reason)
    for found in origin.load():
        with _reported(registry, f"A model in {origin}"):
            registry.add(found.model, code=found.code, origin=origin)


@cache
def _trial_import(origin: Origin) -> Lost | None:
    """Import a plug-in in another process first, in case the import hangs or crashes."""
    with WorkerProcess() as worker:
        limit = float(os.environ.get("BENCHDB_IMPORT_TIMEOUT") or IMPORT_TIMEOUT_S)
        return worker.call(try_loading, origin, timeout=limit)


@contextmanager
def _reported(registry: Registry, what: str, path: Path | None = None) -> Iterator[None]:
    """Add any exception inside the block to the registry's failures, instead of raising it."""
    try:
        yield
    except (Exception, SystemExit) as error:
        cause = str(error)
        if not isinstance(error, BenchdbError):
            cause = f"{type(error).__name__}: {cause}"
        if isinstance(error, ModuleNotFoundError) and str(error.name).startswith("sklearn"):
            cause += f". {needs_extra('It', 'learners')}"
        frames = traceback.extract_tb(error.__traceback__)
        lines = [frame.lineno for frame in frames if frame.filename == str(path)]
        where = f" (line {lines[-1]})" if lines else ""
        registry.failures.append(f"{what} was not loaded{where}. {cause[:1].upper()}{cause[1:]}")

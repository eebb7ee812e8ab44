"""Gathering the models. One that cannot be loaded is reported, and stops nothing else."""

import os
import traceback
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from importlib.metadata import entry_points
from pathlib import Path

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
    """Installed models, those in these files and in BENCHDB_PLUGINS, and ``db``'s variants.

    The models of ``beside`` are there too.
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
    """These files and those in BENCHDB_PLUGINS, once each. A folder stands for its files."""
    listed = filter(None, os.environ.get("BENCHDB_PLUGINS", "").split(os.pathsep))
    paths: list[Path] = []
    for entry in (*listed, *plugins):
        path = Path(entry).expanduser().resolve()
        paths += sorted(path.glob("[!_.]*.py")) if path.is_dir() else [path]
    return list(dict.fromkeys(paths))


def _add_models(registry: Registry, origin: Origin) -> None:
    if not origin.built_in and (lost := _trial(origin)):
        raise ModelError(lost.reason)
    for found in origin.load():
        with _reported(registry, f"A model in {origin}"):
            registry.add(found.model, code=found.code, origin=origin)


@cache
def _trial(origin: Origin) -> Lost | None:
    """Import it in another process first, in case importing it hangs or kills the process."""
    with WorkerProcess() as worker:
        limit = float(os.environ.get("BENCHDB_IMPORT_TIMEOUT") or IMPORT_TIMEOUT_S)
        return worker.call(try_loading, origin, timeout=limit)


@contextmanager
def _reported(registry: Registry, what: str, path: Path | None = None) -> Iterator[None]:
    try:
        yield
    except (Exception, SystemExit) as error:
        cause = str(error)
        if not isinstance(error, BenchdbError):
            cause = f"{type(error).__name__}: {cause}"
        if isinstance(error, ModuleNotFoundError) and str(error.name).startswith("sklearn"):
            cause += ". Install it with `pip install scikit-learn`."
        frames = traceback.extract_tb(error.__traceback__)
        lines = [frame.lineno for frame in frames if frame.filename == str(path)]
        where = f" (line {lines[-1]})" if lines else ""
        registry.failures.append(f"{what} was not loaded{where}. {cause[:1].upper()}{cause[1:]}")

"""Import models from their two possible origins: an installed entry point, or a plug-in file."""

from __future__ import annotations

import hashlib
import io
import sys
import threading
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from dataclasses import dataclass, field
from functools import cache
from importlib import invalidate_caches
from importlib.metadata import EntryPoint
from pathlib import Path
from types import ModuleType
from typing import Any

from benchdb.adapter import Model
from benchdb.errors import ModelError
from benchdb.scoring.registry import data_files
from benchdb.scoring.registry.source_code import (
    BUILT_IN_PACKAGE,
    digest,
    imported_by,
    own_sources,
    texts,
)
from benchdb.scoring.workers.file_tracking import files_read

GROUP = "benchdb.models"

_importing = threading.RLock()


@dataclass(frozen=True)
class Found:
    """A loaded model, with the hash that its source code had when it was loaded."""

    model: Model
    code: str


@dataclass(frozen=True)
class Installed:
    """An entry point that names a model, a list of models, or a module that holds models."""

    target: str

    def __str__(self) -> str:
        return self.target

    @property
    def built_in(self) -> bool:
        """Whether the entry point is one of benchdb's own."""
        return self.target.startswith(f"{BUILT_IN_PACKAGE}.")

    def load(self) -> tuple[Found, ...]:
        """Import the entry point, once per process, and return its models."""
        with _importing:
            return _load_installed(self.target)


@dataclass(frozen=True)
class PluginFile:
    """A plug-in file as it was read. It holds the source, so a remote worker needs no copy.

    Attributes:
        path: The absolute path of the file.
        source: Its contents.
        imports: The hash of the files that it imports, so that editing one gives a new plug-in.
    """

    path: str
    source: bytes = field(repr=False)
    imports: str = ""

    built_in = False

    @classmethod
    def read(cls, path: Path) -> PluginFile:
        """Read a plug-in file without running it."""
        path = path.expanduser().resolve()
        source = path.read_bytes()
        with _importing_from_folder(path):
            return cls(str(path), source, digest(texts(own_sources(imported_by(source)))))

    def __str__(self) -> str:
        return self.path

    @property
    def folder(self) -> Path:
        """The folder that holds the file."""
        return Path(self.path).parent

    def load(self) -> tuple[Found, ...]:
        """Run the file and return its models, which are cached until a data file changes."""
        with _importing:
            found, data = _loaded.get(self, ((), {}))
            if not found or data != data_files.hashes(self.folder, data):
                found, _ = _loaded[self] = _load_file(self)
            return found


Origin = Installed | PluginFile

_loaded: dict[PluginFile, tuple[tuple[Found, ...], data_files.Hashes]] = {}


# Python imports a module once, so its hash is taken once too. Otherwise a long-lived process would
# label the old code in its memory with the hash of newer code on disk.
@cache
def _load_installed(target: str) -> tuple[Found, ...]:
    entry_point = EntryPoint("", target, GROUP)
    with redirect_stdout(sys.stderr):
        models = _models_in(entry_point.load())
    package = entry_point.module.partition(".")[0]
    sources = own_sources([entry_point.module], package)
    homes = defaultdict(list)
    for name, source in sources.items():
        # An __init__.py only lists models; they are defined in other modules.
        if name in sys.modules and source.path.name != "__init__.py":
            for model in _module_models(sys.modules[name]):
                homes[id(model)].append(name)
    return tuple(Found(model, digest(texts(sources, homes[id(model)]))) for model in models)


def _load_file(plugin: PluginFile) -> tuple[tuple[Found, ...], data_files.Hashes]:
    module = ModuleType(f"benchdb_plugin_{hashlib.sha256(plugin.path.encode()).hexdigest()[:12]}")
    module.__file__ = plugin.path
    sys.modules[module.__name__] = module
    with _importing_from_folder(Path(plugin.path)), redirect_stdout(sys.stderr):
        files = own_sources(imported_by(plugin.source))
        sources = {"": plugin.source, **texts(files)}
        loaded_before = set(sys.modules)
        try:
            compiled = compile(plugin.source, plugin.path, "exec", dont_inherit=True)
            with files_read() as opened:
                exec(compiled, module.__dict__)
        finally:
            # Unload its local modules, so that they are read again and no other plug-in gets them.
            own = {name.partition(".")[0] for name in files} - {"benchdb"}
            for name in set(sys.modules) - loaded_before:
                if name.partition(".")[0] in own:
                    del sys.modules[name]
    # A built-in model that the file imports, to derive another from it, is not registered again.
    imported = [sys.modules.get(name) for name in files if name.startswith(BUILT_IN_PACKAGE)]
    models = [m for m in _models_in(module) if not any(_holds(other, m) for other in imported)]
    if not models:
        raise ModelError("it defines no Model. `benchdb models new` writes a starter")
    opened.update(data_files.files_named_in_loaders(Path(plugin.path), plugin.source))
    data = data_files.hashes(plugin.folder, data_files.local_files(plugin.folder, opened))
    code = digest(sources | {f"./{name}": content.encode() for name, content in data.items()})
    return tuple(Found(model, code) for model in models), data


@contextmanager
def _importing_from_folder(path: Path) -> Iterator[None]:
    """Let a file import modules from its folder.

    No bytecode is written, because Python could mistake it for current after a quick edit.
    """
    with _importing:
        wrote_bytecode, sys.dont_write_bytecode = sys.dont_write_bytecode, True
        search_path, sys.path = sys.path, [*sys.path, str(path.parent)]
        invalidate_caches()
        try:
            yield
        finally:
            sys.path = search_path
            sys.dont_write_bytecode = wrote_bytecode


def _models_in(thing: object) -> list[Model]:
    if isinstance(thing, ModuleType):
        listed = getattr(thing, "MODELS", None)
        return _models_in(listed) if listed is not None else _module_models(thing)
    items: list[Any] = list(thing) if isinstance(thing, list | tuple) else [thing]
    for item in items:
        if not isinstance(item, Model):
            raise ModelError(f"it gives a {type(item).__name__}, not a benchdb.adapter.Model")
    return items


def _module_models(module: ModuleType) -> list[Model]:
    models = {}
    for value in vars(module).values():
        for item in value if isinstance(value, list | tuple) else [value]:
            if isinstance(item, Model):
                models[id(item)] = item
    return list(models.values())


def _holds(module: ModuleType | None, model: Model) -> bool:
    return module is not None and any(other is model for other in _module_models(module))


def try_loading(origin: Origin) -> None:
    """Load an origin and ignore exceptions, to show that loading does not hang or crash.

    The parent process then loads it too, and reports any exception with its line number.
    """
    with suppress(Exception, SystemExit), redirect_stderr(io.StringIO()):
        origin.load()

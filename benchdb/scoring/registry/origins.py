"""The two places that models come from: an installed entry point, or a plain file."""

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
from benchdb.scoring.registry.source_code import MECHANICS, digest, imported_by, own_sources, texts
from benchdb.scoring.workers.file_tracking import files_read

GROUP = "benchdb.models"

_importing = threading.RLock()


@dataclass(frozen=True)
class Found:
    """A model, with the hash of its source code as that was when it was loaded."""

    model: Model
    code: str


@dataclass(frozen=True)
class Installed:
    """An entry point that names a model, a list of them, or a module that holds some."""

    target: str

    def __str__(self) -> str:
        return self.target

    @property
    def built_in(self) -> bool:
        return self.target.startswith(f"{MECHANICS}.")

    def load(self) -> tuple[Found, ...]:
        with _importing:
            return _load_installed(self.target)


@dataclass(frozen=True)
class PluginFile:
    """A Python file as it was read. It carries its text, so a remote worker needs no copy."""

    path: str
    source: bytes = field(repr=False)
    imports: str = ""
    """The hash of the files that it imports, so that editing one makes this another plug-in."""

    built_in = False

    @classmethod
    def read(cls, path: Path) -> PluginFile:
        path = path.expanduser().resolve()
        source = path.read_bytes()
        with _beside(path):
            return cls(str(path), source, digest(texts(own_sources(imported_by(source)))))

    def __str__(self) -> str:
        return self.path

    @property
    def folder(self) -> Path:
        return Path(self.path).parent

    def load(self) -> tuple[Found, ...]:
        """Its models. It is run again only once a data file that it read has changed."""
        with _importing:
            found, data = _loaded.get(self, ((), {}))
            if not found or data != data_files.hashes(self.folder, data):
                found, _ = _loaded[self] = _load_file(self)
            return found


Origin = Installed | PluginFile

_loaded: dict[PluginFile, tuple[tuple[Found, ...], data_files.Hashes]] = {}


# Python imports a module once, so its hash is taken once too: a long-lived process must not pass
# off the code that it holds as the code that is on disk now.
@cache
def _load_installed(target: str) -> tuple[Found, ...]:
    entry_point = EntryPoint("", target, GROUP)
    with redirect_stdout(sys.stderr):
        models = _models_in(entry_point.load())
    package = entry_point.module.partition(".")[0]
    sources = own_sources([entry_point.module], package)
    homes = defaultdict(list)
    for name, source in sources.items():
        # A package that lists its modules' models is not where they are written.
        if name in sys.modules and source.path.name != "__init__.py":
            for model in _module_models(sys.modules[name]):
                homes[id(model)].append(name)
    return tuple(Found(model, digest(texts(sources, homes[id(model)]))) for model in models)


def _load_file(plugin: PluginFile) -> tuple[tuple[Found, ...], data_files.Hashes]:
    module = ModuleType(f"benchdb_plugin_{hashlib.sha256(plugin.path.encode()).hexdigest()[:12]}")
    module.__file__ = plugin.path
    sys.modules[module.__name__] = module
    with _beside(Path(plugin.path)), redirect_stdout(sys.stderr):
        files = own_sources(imported_by(plugin.source))
        sources = {"": plugin.source, **texts(files)}
        loaded_before = set(sys.modules)
        try:
            compiled = compile(plugin.source, plugin.path, "exec", dont_inherit=True)
            with files_read() as opened:
                exec(compiled, module.__dict__)
        finally:
            # Its neighbours are forgotten, to be read afresh and not mistaken for another's.
            own = {name.partition(".")[0] for name in files} - {"benchdb"}
            for name in set(sys.modules) - loaded_before:
                if name.partition(".")[0] in own:
                    del sys.modules[name]
    # A model imported in order to derive another from it is not this file's.
    imported = [sys.modules.get(name) for name in files if name.startswith(MECHANICS)]
    models = [m for m in _models_in(module) if not any(_holds(other, m) for other in imported)]
    if not models:
        raise ModelError("it defines no Model. `benchdb models new` writes a starter")
    opened.update(data_files.named_to_a_loader(Path(plugin.path), plugin.source))
    data = data_files.hashes(plugin.folder, data_files.beside(plugin.folder, opened))
    code = digest(sources | {f"./{name}": content.encode() for name, content in data.items()})
    return tuple(Found(model, code) for model in models), data


@contextmanager
def _beside(path: Path) -> Iterator[None]:
    """Let a file import its neighbours. No bytecode is left: it could outlive a quick edit."""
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
    """Returning at all is the answer. The parent meets any exception itself, with its line."""
    with suppress(Exception, SystemExit), redirect_stderr(io.StringIO()):
        origin.load()

"""Keeps what earlier releases offered working. You need not read this to understand benchdb.

`earlier_verdicts.py` words a track's verdict as old runs and track versions had it.

`tables.py` lists what has moved. An import hook reads that list, so that the other modules need
no aliases. The hook also adds released names to ``__all__``, because ``import *`` reads it.
"""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.abc import Loader
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import CodeType, ModuleType
from typing import Any

from benchdb._compat.tables import MODULES, NAMES, PACKAGES, SCRIPTS

_PREFIX = "benchdb."


def install() -> None:
    """Start answering imports of former names."""
    sys.meta_path.insert(0, _Finder())
    _add_released_names(sys.modules["benchdb"])


def present_name(module: str) -> str:
    """The full name that a module has now."""
    moved = MODULES.get(module.removeprefix(_PREFIX)) if module.startswith(_PREFIX) else None
    return _PREFIX + moved if moved else module


def _is_listed(module: str) -> bool:
    tables = (MODULES, NAMES, PACKAGES, SCRIPTS)
    return module.startswith(_PREFIX) and any(module.removeprefix(_PREFIX) in t for t in tables)


class _Finder:
    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        key = name.removeprefix(_PREFIX)
        if not _is_listed(name):
            return None
        spec = None if key in PACKAGES else PathFinder.find_spec(name, path)
        if spec and spec.origin:
            spec.loader = _PresentModuleLoader(name, spec.origin)
            return spec
        return ModuleSpec(name, _FormerModuleLoader(), is_package=key in PACKAGES)


class _PresentModuleLoader(SourceFileLoader):
    """Loads a module that still exists, but no longer holds all that it once did."""

    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        _add_released_names(module)


class _FormerModuleLoader(Loader):
    """Loads a module that no longer exists."""

    def exec_module(self, module: ModuleType) -> None:
        key = module.__name__.removeprefix(_PREFIX)
        if key in NAMES or key in PACKAGES:
            _add_released_names(module)
        elif key in MODULES:
            sys.modules[module.__name__] = import_module(present_name(module.__name__))

    def get_code(self, name: str) -> CodeType | None:
        """What ``python -m`` runs."""
        script = SCRIPTS.get(name.removeprefix(_PREFIX))
        message = f"This script has moved. In a checkout, run: python -m {script}"
        return compile(f"raise SystemExit({message!r})", name, "exec") if script else None


def _add_released_names(module: ModuleType) -> None:
    released = NAMES.get(module.__name__.removeprefix(_PREFIX), {})
    own_getattr = vars(module).get("__getattr__")
    own_names = list(vars(module).get("__all__", ()))
    successor = present_name(module.__name__)

    def look_up(name: str) -> Any:
        if name in released:
            home, _, new_name = released[name].partition(":")
            return getattr(import_module(_PREFIX + home), new_name or name)
        # Programs could reach a package as an attribute, once anything had imported it.
        if name not in own_names and _is_listed(below := f"{module.__name__}.{name}"):
            return import_module(below)
        if own_getattr:
            return own_getattr(name)
        if successor != module.__name__ and not name.startswith("__"):
            return getattr(import_module(successor), name)
        raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")

    vars(module)["__getattr__"] = look_up
    if released:
        vars(module)["__all__"] = [*own_names, *released]

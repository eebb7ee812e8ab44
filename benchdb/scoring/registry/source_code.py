"""Find and hash the source files that a model depends on, by following its imports."""

import ast
import hashlib
import sys
import sysconfig
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from functools import lru_cache
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import find_spec, resolve_name
from pathlib import Path
from typing import NamedTuple

from benchdb._compat import present_name

BUILT_IN_PACKAGE = "benchdb.models"

_LIBRARIES = [Path(sysconfig.get_path(place)) for place in ("stdlib", "purelib", "platlib")]


class Source(NamedTuple):
    """A module's file, its contents, and the names of the modules that it imports."""

    path: Path
    text: bytes
    imports: tuple[str, ...]


def own_sources(modules: Iterable[str], package: str = "") -> dict[str, Source]:
    """Return, by name, these modules and all that they import directly or indirectly.

    Libraries are left out. What is followed is ``benchdb.models``, the model's own ``package``, and
    modules that are not installed, such as a file beside a plug-in.
    """
    found: dict[str, Source] = {}
    waiting, seen = list(map(present_name, modules)), set()
    while waiting:
        name = waiting.pop()
        spec = None if name in seen else _own_spec(name, package)
        seen.add(name)
        if spec is None or not spec.origin or not spec.has_location:
            continue
        path = Path(spec.origin)
        text = path.read_bytes()
        imports = imported_by(text, spec.parent or "", package) if path.suffix == ".py" else ()
        found[name] = Source(path, text, tuple(map(present_name, imports)))
        waiting += found[name].imports
    return found


def texts(sources: Mapping[str, Source], roots: Iterable[str] = ()) -> dict[str, bytes]:
    """Return the contents of each source, or only of the ``roots`` and what they import."""
    found, waiting = {}, list(roots or sources)
    while waiting:
        name = waiting.pop()
        if name in sources and name not in found:
            found[name] = sources[name].text
            waiting += sources[name].imports
    return found


def imported_by(source: bytes, parent: str = "", package: str = "") -> Iterator[str]:
    """Yield the modules that a source file imports, including imports inside functions.

    Args:
        source: The contents of the file.
        parent: The package that holds the file, for relative imports.
        package: The model's own top-level package, which is not treated as a library.
    """
    for relative, member in _import_statements(source):
        try:
            module = resolve_name(relative, parent)
        except ImportError:
            continue
        # `from family import one_model` depends on that module, not on the family's whole list.
        is_submodule = member and _own_spec(present_name(f"{module}.{member}"), package)
        yield f"{module}.{member}" if is_submodule else module


def digest(sources: Mapping[str, bytes]) -> str:
    """Return one hash of the named sources, which ignores their location and line endings."""
    total = hashlib.sha256()
    for name, source in sorted(sources.items()):
        total.update(name.encode() + hashlib.sha256(source.replace(b"\r\n", b"\n")).digest())
    return total.hexdigest()


def is_installed(path: Path) -> bool:
    """Return whether a file belongs to Python or to an installed library."""
    installed = {"site-packages", "dist-packages"} & set(path.parts)
    return bool(installed) or any(path.is_relative_to(folder) for folder in _LIBRARIES)


@lru_cache(maxsize=512)
def _import_statements(source: bytes) -> tuple[tuple[str, str], ...]:
    """Return (module, imported name) pairs; the name is "" for a plain ``import``."""
    found = []
    statements: list[ast.AST] = []
    # Parsing dominates the time to load a registry, so try to parse only up to the last import.
    end_of_imports = source.find(b"\n\n", max(source.rfind(b"import"), 0))
    for part in (source[:end_of_imports] if end_of_imports > 0 else source, source):
        with suppress(SyntaxError):
            statements = statements or [ast.parse(part)]
    for node in statements:
        if isinstance(node, ast.Import):
            found += [(alias.name, "") for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            found += [("." * node.level + (node.module or ""), alias.name) for alias in node.names]
        else:
            statements += (c for c in ast.iter_child_nodes(node) if not isinstance(c, ast.expr))
    return tuple(found)


def _own_spec(name: str, package: str) -> ModuleSpec | None:
    """Return the spec of a module whose source is hashed; None for any other module."""
    top = name.partition(".")[0]
    if top == "benchdb":
        return _spec(name) if f"{name}.".startswith(f"{BUILT_IN_PACKAGE}.") else None
    if top != package and _is_library(top):
        return None
    return _spec(name)


def _is_library(top: str) -> bool:
    spec = None if top in sys.stdlib_module_names else _spec(top)
    place = spec and (spec.origin or next(iter(spec.submodule_search_locations or ()), None))
    return not place or is_installed(Path(place))


def _spec(name: str) -> ModuleSpec | None:
    """Locate a module without importing it or its parents."""
    if name in sys.modules:
        return getattr(sys.modules[name], "__spec__", None)
    parent, _, _ = name.rpartition(".")
    if not parent:
        return find_spec(name)
    above = _spec(parent)
    folders = above and above.submodule_search_locations
    return PathFinder.find_spec(name, list(folders)) if folders else None

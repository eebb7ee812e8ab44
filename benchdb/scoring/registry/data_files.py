"""Find and hash the data files that a plug-in reads, such as fitted weights."""

import ast
import hashlib
import os
import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from benchdb.scoring.registry.source_code import is_installed

Hashes = dict[str, str]
"""The hash of each file, by its path relative to the plug-in's folder."""

_BENCHDB = Path(__file__).parents[3]
_OWN_FOLDERS = [_BENCHDB / name for name in ("benchdb", "models", "seed_data")]
_LOADER = re.compile(r"load|Booster|Session|CDLL|File$|read_(parquet|hdf|feather)")


def local_files(folder: Path, opened: Iterable[str]) -> list[str]:
    """Return the opened files that count as a plug-in's data, as paths relative to ``folder``.

    They are those under the folder, or opened by a relative path. Files of Python, libraries and
    benchdb, and files in hidden folders, do not count.
    """
    names = set()
    for spelt in opened:
        path = Path(os.path.abspath(spelt))  # noqa: PTH100 - do not follow symbolic links
        near = path.is_relative_to(folder) or path.parent.resolve().is_relative_to(folder)
        if not (near or not Path(spelt).is_absolute()) or not path.is_file():
            continue
        if is_installed(path) or any(map(path.is_relative_to, _OWN_FOLDERS)):
            continue
        path = path.parent.resolve() / path.name
        name = Path(os.path.relpath(path, folder)) if path.drive == folder.drive else path
        if not any(re.match(r"\.[^.]", part) for part in name.parts[:-1]):  # libraries' caches
            names.add(name.as_posix())
    return sorted(names)


def hashes(folder: Path, names: Iterable[str]) -> Hashes:
    """Return the SHA-256 hash of each named file in ``folder``; "" if it cannot be read."""
    found = {}
    for name in sorted(names):
        try:
            with (folder / name).open("rb") as file:
                found[name] = hashlib.file_digest(file, "sha256").hexdigest()
        except OSError:
            found[name] = ""
    return found


def files_named_in_loaders(plugin: Path, source: bytes) -> Iterator[str]:
    """Yield the paths that a plug-in's source may pass to a loader function.

    Python cannot see a compiled library open a file, as in ``Booster(model_file="trees.txt")``, so
    the source is searched for such calls. The paths need not exist.
    """
    tree = ast.parse(source)
    values = {
        target.id: node.value
        for node in ast.walk(tree)
        if isinstance(node, ast.Assign)
        for target in node.targets
        if isinstance(target, ast.Name)
    }
    for call in ast.walk(tree):
        if not isinstance(call, ast.Call):
            continue
        name = getattr(call.func, "attr", getattr(call.func, "id", ""))
        # Python's own loaders are tracked as they run, which also tells data from logs and caches.
        if not _LOADER.search(name) or ast.unparse(call.func).startswith(("json.", "pickle.")):
            continue
        parts = list(ast.walk(call))
        named = [values[n.id] for n in parts if isinstance(n, ast.Name) and n.id in values]
        for part in (*parts, *(inner for value in named for inner in ast.walk(value))):
            text = part.value if isinstance(part, ast.Constant) else None
            if isinstance(text, str) and re.fullmatch(r"[^\0\n]{0,200}\.\w+", text):
                yield str(plugin.parent / text)
                yield str(plugin.parent / (plugin.stem + text))

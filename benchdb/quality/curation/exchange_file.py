"""Write, read and validate the JSON file in which laboratories exchange their corrections.

The file has one entry per line. An entry names a test and an edit. It does not hold the test's
data, apart from a corrected value before and after the correction.

A retraction is the entry of an edit that was taken back. The file has these in a list of their own,
which earlier releases ignore. In memory they are marked with ``"retracted": True``.
"""

import hashlib
import json
from collections.abc import Iterable, Mapping
from types import NoneType
from typing import Any, TypeAlias

import pandas as pd

from benchdb.errors import BenchdbError
from benchdb.fields import KINDS
from benchdb.quality.curation.derived import NO_FORMULAS, Formulas
from benchdb.quality.curation.records import one_line
from benchdb.quality.curation.values import validate_value
from benchdb.quality.screening import screened_columns

Entry: TypeAlias = dict[str, Any]

FORMAT, VERSION = "benchdb-corrections", 1
LARGEST_FILE = 20_000_000  # bytes

_CELL = (str, int, float, bool, NoneType)
_COMMON: dict[str, Any] = {"action": str, "kind": str, "reason": str}
_TEST = _COMMON | {"dataset": str, "study": (str, NoneType), "specimen": str}
_ENTRY_TYPES = {
    "correct": _TEST | {"field": str, "was": _CELL, "value": _CELL},
    "check": _TEST | {"digest": str},
    "place": _COMMON | {"programme": str, "members": list},
    "exclude": _TEST,
    "restore": _TEST | {"digest": str, "separate": bool},
}
_IDENTIFYING = ("kind", "dataset", "study", "specimen", "field", "programme")
_MEMBER = {"dataset": str, "study": (str, NoneType), "specimens": (list, NoneType)}


def digest(test: Mapping[Any, Any], kind: str) -> str:
    """Return a checksum of a test's known values, so that labs can compare without sharing them.

    It is the first 16 hexadecimal digits of a SHA-256, with numbers taken to 9 significant digits.
    """
    known = {name: test[name] for name in screened_columns(kind) if pd.notna(test[name])}
    text = {name: f"{v:.9g}" if isinstance(v, float) else v for name, v in known.items()}
    return hashlib.sha256(json.dumps(text, sort_keys=True).encode()).hexdigest()[:16]


def write_entries(entries: Iterable[Entry]) -> bytes:
    """Return the content of an exchange file with these entries, as UTF-8 JSON."""
    lists: dict[str, list[str]] = {"entries": []}
    for entry in map(dict, entries):
        name = "retracted" if entry.pop("retracted", False) else "entries"
        lists.setdefault(name, []).append(json.dumps(entry, ensure_ascii=False))
    parts = (f'"{name}": [\n' + ",\n".join(lines) + "\n]" for name, lines in lists.items())
    return f'{{"format": "{FORMAT}", "version": {VERSION}, {", ".join(parts)}}}\n'.encode()


def read_entries(content: bytes, name: str, *, formulas: Formulas = NO_FORMULAS) -> list[Entry]:
    """Parse and validate an exchange file, and return its entries.

    Args:
        content: The file's content.
        name: The file's name, for error messages.
        formulas: They name the stand-ins that an entry may correct.

    Raises:
        BenchdbError: The file is too large, is not an exchange file, or has any invalid entry.
    """
    if len(content) > LARGEST_FILE:
        raise BenchdbError(f"{name} is over {LARGEST_FILE // 10**6} MB: no file of corrections is.")
    try:
        file = json.loads(content)
        json.dumps(
            file, ensure_ascii=False
        ).encode()  # refuse unpaired surrogates, which JSON allows
    except (ValueError, RecursionError) as error:
        raise BenchdbError(f"{name} is not a file of corrections: {error}.") from None
    if not isinstance(file, dict) or file.get("format") != FORMAT:
        raise BenchdbError(f"{name} is not a file of corrections that benchdb exported.")
    if file.get("version") != VERSION:
        raise BenchdbError(f"{name} is in a format that this benchdb does not know. Upgrade it.")
    retracted = file.get("retracted", [])
    if not (isinstance(file.get("entries"), list) and isinstance(retracted, list)):
        raise BenchdbError(f"{name} has no list of entries.")
    seen: dict[tuple[Any, ...], int] = {}
    entries = [*file["entries"], *retracted]
    for number, entry in enumerate(entries, 1):
        try:
            _validate_entry(entry, formulas)
            if number > len(file["entries"]):
                entry["retracted"] = True
            elif (first := seen.setdefault(_subject(entry), number)) != number:
                raise BenchdbError(f"It is about the same thing as entry {first}.")
        except BenchdbError as error:
            raise BenchdbError(f"{name}, entry {number}: {error}") from None
    return entries


def _validate_entry(entry: Any, formulas: Formulas) -> None:
    """Validate one entry, and normalise its texts and values in place."""
    action = entry.get("action") if isinstance(entry, dict) else None
    if not isinstance(action, str) or action not in _ENTRY_TYPES:
        raise BenchdbError(f"Its action must be one of {', '.join(_ENTRY_TYPES)}.")
    _require_types(entry, _ENTRY_TYPES[action])
    if unknown := entry.keys() - _ENTRY_TYPES[action]:
        raise BenchdbError(f"{min(unknown)!r:.60} means nothing in such an entry.")
    if entry["kind"] not in KINDS:
        raise BenchdbError(f"Its kind must be one of {', '.join(KINDS)}.")
    entry["reason"] = one_line(entry["reason"], "reason")
    if not entry["reason"] and action not in ("check", "place"):
        raise BenchdbError("It gives no reason.")
    if action == "correct":
        field = formulas.field(entry["kind"], entry["field"])
        entry["value"] = validate_value(field, entry["value"])
        if field.is_numeric:
            entry["was"] = validate_value(field, entry["was"])
    elif action == "place":
        if not (programme := one_line(entry["programme"], "programme's name")):
            raise BenchdbError("The programme's name is empty.")
        entry["programme"] = programme
        for member in entry["members"]:
            _require_types(member, _MEMBER)
            if not all(isinstance(name, str) for name in member["specimens"] or ()):
                raise BenchdbError("Specimens' names must be text.")


def _require_types(entry: Any, shape: Mapping[str, Any]) -> None:
    for key, types in shape.items():
        if not isinstance(entry, dict) or key not in entry or not isinstance(entry[key], types):
            raise BenchdbError(f'"{key}" is missing, or of the wrong type.')


def _subject(entry: Entry) -> tuple[Any, ...]:
    """Return what an entry is about. Two entries of one file must not have the same subject."""
    action = entry["action"].replace("restore", "exclude")
    keys = [key for key in _ENTRY_TYPES[entry["action"]] if key in _IDENTIFYING]
    return action, *(entry[key] or "" for key in keys)

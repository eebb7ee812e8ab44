"""`ReadOptions`: the user's choices of how to read a file, and mapping files that save them."""

from __future__ import annotations

import io
import json
import os
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any, Self

from benchdb._util.table_files import write_atomically
from benchdb.errors import BenchdbError, UsageError, did_you_mean

KEEP = "extra"
"""In ``columns``: keep this column as it is, without reading it as a field."""

IGNORE = "ignore"
"""In ``columns``: leave this column out."""


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """How to read a file. Give only what the reader cannot detect or asks about.

    A column is named by its header, or by its position, as in "#3". Except in ``columns``, the name
    of its field works too.

    Attributes:
        kind: "bond", "shear" or "flexure".
        dataset: The dataset that the tests join. The default is the file's ``dataset`` column.
        sheet: A workbook's sheet, by name or by number counted from 1.
        header_row: The row with the column names, counted from 1; the first, if they take several.
        encoding: The encoding of a text file, such as "cp1252".
        delimiter: The delimiter of a text file: one character, or "tab".
        decimal: The decimal mark: "." or ",".
        columns: Maps a column to a field's name, to "extra" (store it as text) or to "ignore".
        units: Maps a column to the unit of its numbers, such as "psi".
        constants: Maps a field's name to a value for every row that has none. A bare number is in
            the field's own unit.
        default_units: Whether columns that state no unit are in the catalogue's units: mm, MPa, kN
            and kNm, and GPa for moduli.
        zero_unknown: Columns in which 0 means unknown. "all" means every column that cannot be 0.
        fill_down: Columns in which a blank cell repeats the cell above.
        number_rows: Whether to add the row number to specimen names that are missing or repeated.
        cube_factor: Cylinder strength divided by cube strength, from 0.5 to 1. The default is 0.8.
        values: Maps a column to the file's own codes and the meaning of each. The meaning "unknown"
            gives a blank.
        specimens_in: Whether specimens are in "rows" or in "columns".
        tables: The tables to read from a paper, by their order in it, counted from 1. Several are
            joined on the specimen's name, or on another column that they share.
        accept_doubtful: Whether doubtful cells are read as they are and flagged, and not refused.
        symbols: Maps the id of a PDF's doubtful symbol to the character that it prints, or to its
            name in HTML, such as "delta".

    Raises:
        UsageError: If an option has an impossible value.

    Example:
        >>> options = ReadOptions(
        ...     columns={"a": "shear_span_mm"},
        ...     units={"fc": "psi"},
        ...     constants={"technique": "EB"},
        ...     values={"failure_mode": {"P": "debonding"}},
        ... )
    """

    kind: str | None = None
    dataset: str | None = None
    sheet: str | None = None
    header_row: int | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    constants: Mapping[str, str | float | bool] = field(default_factory=dict)
    default_units: bool = False
    zero_unknown: tuple[str, ...] = ()
    fill_down: tuple[str, ...] = ()
    number_rows: bool = False
    cube_factor: float | None = None
    values: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    specimens_in: str | None = None
    tables: tuple[int, ...] = ()
    accept_doubtful: bool = False
    symbols: Mapping[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if self.decimal not in (None, ".", ","):
            raise UsageError(f"The decimal mark is '.' or ',', not {self.decimal!r}.")
        if self.delimiter not in (None, "tab", "\\t") and (
            len(self.delimiter or "") != 1 or self.delimiter in ('"', "\n", "\r")
        ):
            raise UsageError(f"The delimiter is one character or 'tab', not {self.delimiter!r}.")
        if self.header_row is not None and self.header_row < 1:
            raise UsageError("The header row is counted from 1.")
        if self.cube_factor is not None and not 0.5 <= self.cube_factor <= 1:
            raise UsageError(f"The cube factor lies between 0.5 and 1, not at {self.cube_factor}.")
        if self.specimens_in not in (None, "rows", "columns"):
            raise UsageError(f"Specimens stand in rows or columns, not in {self.specimens_in!r}.")
        tables = [self.tables] if isinstance(self.tables, int) else self.tables
        object.__setattr__(self, "tables", tuple(dict.fromkeys(tables)))
        if self.sheet is not None:
            object.__setattr__(self, "sheet", str(self.sheet))
        for name in ("zero_unknown", "fill_down"):
            names = getattr(self, name)
            object.__setattr__(self, name, (names,) if isinstance(names, str) else tuple(names))

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self:
        """Read options from a mapping file (TOML), or raise `BenchdbError` if it is invalid."""
        try:
            content = Path(path).read_bytes()
        except OSError as error:
            raise BenchdbError(f"{path}: {error.strerror}.") from error
        return cls.from_toml(content, str(path))

    @classmethod
    def from_toml(cls, content: bytes, name: str) -> Self:
        """Parse the content of a mapping file. Error messages call the file ``name``."""
        try:
            entries = tomllib.loads(io.TextIOWrapper(io.BytesIO(content), "utf-8-sig").read())
        except (tomllib.TOMLDecodeError, UnicodeDecodeError) as error:
            raise BenchdbError(f"{name} is not a mapping file (TOML in UTF-8): {error}.") from error
        try:
            return cls(**{key: _checked(key, value) for key, value in entries.items()})
        except UsageError as error:
            raise BenchdbError(f"{name}: {error}") from error

    def to_toml(self) -> str:
        """Return the text of a mapping file with the options that are set."""
        plain, tables = [], []
        for name, value in self._given().items():
            if name == "values":
                for column, codes in value.items():
                    tables += _toml_table(f"values.{_toml(column)}", codes)
            elif isinstance(value, Mapping):
                tables += _toml_table(name, value)
            else:
                plain.append(f"{name} = {_toml(value)}")
        return "\n".join([*plain, *tables]).lstrip() + "\n"

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the options to a mapping file, for `load` or the command line to use again."""
        write_atomically(path, self.to_toml().encode())

    def overridden_by(self, other: ReadOptions) -> Self:
        """Return these options combined with ``other``, which wins where both set a value.

        Mappings and lists of columns are merged. ``tables`` is replaced.
        """
        merged: dict[str, Any] = other._given()
        for name, value in merged.items():
            if name == "values":
                codes = {key: {**self.values.get(key, {}), **value[key]} for key in value}
                merged[name] = {**self.values, **codes}
            elif isinstance(value, Mapping):
                merged[name] = {**getattr(self, name), **value}
            elif isinstance(value, tuple) and name != "tables":
                merged[name] = tuple(dict.fromkeys([*getattr(self, name), *value]))
        return replace(self, **merged)

    def _given(self) -> dict[str, Any]:
        return {f.name: getattr(self, f.name) for f in fields(self) if getattr(self, f.name)}


_TEXT = (str,), (), "text in quotes"
_SWITCH = (bool,), (), "true or false"
_NAMES = (list,), (str,), "a list of column names"
_PAIRS = (dict,), (str,), 'a table of "name" = "text" lines'
_SHAPES: dict[str, tuple[tuple[type, ...], tuple[type, ...], str]] = {
    **dict.fromkeys(("kind", "dataset", "encoding", "delimiter", "decimal", "specimens_in"), _TEXT),
    "tables": ((list,), (int,), "a list of table numbers"),
    "values": ((dict,), (dict,), 'tables such as [values.loading], of "code" = "meaning" lines'),
    "accept_doubtful": _SWITCH,
    "sheet": ((str, int), (), "a name or a number"),
    "header_row": ((int,), (), "a whole number"),
    "cube_factor": ((int, float), (), "a number"),
    "columns": _PAIRS,
    "units": _PAIRS,
    "symbols": _PAIRS,
    "constants": ((dict,), (str, int, float), "a table of name = value lines"),
    "default_units": _SWITCH,
    "number_rows": _SWITCH,
    "zero_unknown": _NAMES,
    "fill_down": _NAMES,
}
"""For each key of a mapping file: its types, the types of its items, and their description."""


def _checked(key: str, value: Any) -> Any:
    """Return a mapping file's value, or raise `UsageError` if its key or type is wrong."""
    if key not in _SHAPES:
        raise UsageError(f"there is no option {key!r}.{did_you_mean(key, _SHAPES)}")
    outer, inner, expected = _SHAPES[key]
    items = value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
    if not isinstance(value, outer) or not all(isinstance(item, inner) for item in items):
        raise UsageError(f"{key} must be {expected}.")
    return value


def _toml_table(name: str, entries: Mapping[str, Any]) -> list[str]:
    return ["", f"[{name}]", *(f"{_toml(key)} = {_toml(item)}" for key, item in entries.items())]


def _toml(value: Any) -> str:
    # JSON's strings, numbers, booleans and lists are valid TOML.
    return json.dumps(value, ensure_ascii=False)

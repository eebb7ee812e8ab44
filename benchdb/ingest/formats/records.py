"""Read JSON files and DataFrames, the formats that name their columns."""

import json
import re
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from benchdb.ingest.cells import Cells, cell_text, to_cell
from benchdb.ingest.formats import limits
from benchdb.ingest.formats.grid import Grid, HeaderScore
from benchdb.ingest.problems import Unreadable, quoted

_DEPTH = 3
"""How many levels of nested objects are read as groups of columns."""


def read_frame(frame: pd.DataFrame) -> Grid:
    """Convert a DataFrame to a grid. Rows count from 1, and a named index becomes a column."""
    limits.check_shape(*frame.shape, head=0)
    if any(name is not None and name not in frame.columns for name in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    names = [
        " ".join(cell_text(to_cell(part)) for part in (name if type(name) is tuple else [name]))
        for name in frame.columns
    ]
    columns = [_series(frame.iloc[:, position]) for position in range(len(names))]
    return Grid(columns, np.arange(1, len(frame) + 1), names=[(name,) for name in names])


def looks_like_json(start: str) -> bool:
    """Return whether text that starts like this is JSON."""
    return bool(re.match(r'\[\s*[\[\]{]|\{\s*["}]', start))


def read_json(text: str, score: HeaderScore) -> Grid:
    """Parse JSON tests into a grid.

    The tests may be a list of objects (also inside one object), one object on each line, or an
    object of objects. An object inside a test is a group of its columns.
    """
    records = [dict(_flattened(record)) for record in _records(_parse(text), score)]
    paths = list(dict.fromkeys(path for record in records for path in record))
    limits.check_shape(len(records), len(paths), head=0)
    columns = [_column([record.get(path) for record in records]) for path in paths]
    return Grid(columns, np.arange(1, len(records) + 1), names=paths)


def _flattened(record: dict[str, Any], *groups: str) -> Iterator[tuple[tuple[str, ...], Any]]:
    for name, value in record.items():
        if isinstance(value, dict) and value.keys() == {"value", "unit"}:
            yield (name, *groups), f"{value['value']} {value['unit']}"
        elif isinstance(value, dict) and len(groups) < _DEPTH:
            yield from _flattened(value, name, *groups)
        else:
            yield (name, *groups), value


def _series(series: pd.Series) -> Cells:
    if series.dtype.kind != "f":
        return _column(series.tolist())
    codes, numbers = pd.factorize(series, use_na_sentinel=False)
    if series.dtype == np.float32:
        # Convert through text, so that 1.2 does not become 1.2000000477.
        numbers = numbers.to_numpy().astype(str).astype(float)
    return Cells(codes, list(map(to_cell, numbers.tolist())))


def _column(values: list[Any]) -> Cells:
    return Cells.listing(value if type(value) is str else to_cell(value) for value in values)


def _parse(text: str) -> Any:
    decoder = json.JSONDecoder(object_pairs_hook=_object)
    documents, position, visible = [], 0, re.compile(r"\S")
    try:
        while start := visible.search(text, position):
            document, position = decoder.raw_decode(text, start.start())
            documents.append(document)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, character {error.colno}"
        raise Unreadable(f"it is not valid JSON at {place}: {error.msg}.") from error
    except (RecursionError, ValueError) as error:
        raise Unreadable(f"it is not JSON that can be read: {error}.") from error
    return documents[0] if len(documents) == 1 else documents


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        name = next(name for name, value in pairs if found.pop(name, pairs) is pairs)
        raise Unreadable(f"a JSON object has the key {quoted(name)} twice.")
    return found


def _records(document: Any, score: HeaderScore) -> list[dict[str, Any]]:
    """Return one object for each test, whichever layout the document has."""
    if isinstance(document, dict):
        parts = list(document.values())
        lists = [part for part in parts if isinstance(part, list)]
        tables = [part for part in lists if part and isinstance(part[0], dict)]
        if len(tables) > 1:
            raise Unreadable("the JSON holds several lists of objects. Give one list of tests.")
        if tables:
            # A value beside the list, such as the study, applies to each of its tests.
            shared = {k: v for k, v in document.items() if _is_shared(k, v, score)}
            document = [shared | each if isinstance(each, dict) else each for each in tables[0]]
        elif len(lists) == len(parts) and len(set(map(len, lists))) == 1:
            document = [dict(zip(document, row, strict=True)) for row in zip(*lists, strict=True)]
        elif parts and all(isinstance(part, dict) for part in parts):
            document = _from_objects(document, score)
        else:
            document = [document]
    for number, record in enumerate(document, 1):
        if not isinstance(record, dict):
            raise Unreadable(f"JSON item {number} is not an object. Give a list of objects.")
    return list(document)


def _is_shared(name: str, value: Any, score: HeaderScore) -> bool:
    """Return whether a key beside the list of tests names a field and has a single value."""
    return not isinstance(value, list | dict) and score([name, "specimen"]) > 1


def _from_objects(document: dict[str, dict[str, Any]], score: HeaderScore) -> list[dict[str, Any]]:
    """Read an object of objects: each is a column, a named test, or a group of one test."""
    inner = list(dict.fromkeys(key for part in document.values() for key in part))
    if score(inner) <= 1 or score(inner) < score(list(document)):
        limits.check_shape(len(inner), len(document), head=0)
        return [{name: part.get(row) for name, part in document.items()} for row in inner]
    shared = set.intersection(*map(set, document.values()))
    if len(document) > 1 and 2 * len(shared) > min(map(len, document.values())):
        return [{"name": name} | part for name, part in document.items()]
    return [document]

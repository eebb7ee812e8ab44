"""A column's cells as plain Python values, or rounded for reading."""

import json
import math
import re
from datetime import date, datetime, timedelta
from typing import Any

import numpy as np
import pandas as pd

Cell = str | bool | int | float | None


def plain_cells(column: pd.Series) -> list[Cell]:
    """Full-precision values. Anything unknown or infinite is None."""
    if column.dtype.kind == "f":
        numbers = column.to_numpy(dtype=float, na_value=np.nan)
        values = numbers.astype(object)
        values[~np.isfinite(numbers)] = None
        return list(values.tolist())
    cells = column.astype(object).where(column.notna(), None).tolist()
    return [cell if cell is None or type(cell) is str else _plain(cell) for cell in cells]


def _plain(cell: Any) -> Cell:
    if isinstance(cell, np.generic):
        cell = cell.item()
    if isinstance(cell, float):
        return cell if math.isfinite(cell) else None
    if isinstance(cell, int):
        return cell
    if isinstance(cell, datetime):
        return cell.isoformat(sep=" ", timespec="seconds")
    if isinstance(cell, date):
        return cell.isoformat()
    if isinstance(cell, timedelta):
        return cell.total_seconds()
    if isinstance(cell, list | tuple):
        return "; ".join(map(str, cell))
    if isinstance(cell, dict):
        return json.dumps(cell, ensure_ascii=False, default=str)
    return str(cell)


def columns_of(table: pd.DataFrame) -> list[list[Cell]]:
    """Every column's plain cells, by position, so that repeated names do no harm."""
    return [plain_cells(table.iloc[:, position]) for position in range(table.shape[1])]


def is_numeric(cells: list[Cell]) -> bool:
    """Whether a column holds numbers and nothing else."""
    known = [cell for cell in cells if cell is not None]
    return bool(known) and not any(isinstance(cell, str | bool) for cell in known)


def rounded_cells(cells: list[Cell], decimals: int | None = None) -> list[str]:
    """Text for a reader. A column's numbers share their decimals unless they are far apart."""
    if decimals is None:
        decimals = _shared_decimals(cells)
    return [_rounded(cell, decimals) for cell in cells]


def _shared_decimals(cells: list[Cell]) -> int | None:
    sizes = [abs(cell) for cell in cells if isinstance(cell, float) and cell]
    if not sizes or not is_numeric(cells) or max(sizes) >= 1e9:
        return None
    largest = max(sizes)
    most = 3 if largest < 10 else 2 if largest < 100 else 1
    needed = next((d for d in range(most) if all(round(s, d) == s for s in sizes)), most)
    # A small value must not be shown as zero, or with a single digit left of it.
    crushed = any(s < 10.0 ** (1 - needed) and round(s, needed) != s for s in sizes)
    return None if crushed else needed


def _rounded(cell: Cell, decimals: int | None) -> str:
    if cell is None:
        return ""
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if not isinstance(cell, float):
        return str(cell)
    if decimals is not None:
        return f"{cell:z.{decimals}f}"
    return f"{cell:.0f}" if 1e4 <= abs(cell) < 1e9 else f"{cell:z.4g}"


# Text that already starts with the guard gets another, which is what makes the guard reversible.
_RISKY = re.compile(r"'*(?:[\t\r\n]|\s*[=+\-@＝＋－＠])")


def guard_text(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet could take for a formula."""
    return "'" + text if _RISKY.match(text) else text


def unguard_text(text: str) -> str:
    """The text that `guard_text` was given."""
    return text[1:] if text.startswith("'") and _RISKY.match(text) else text

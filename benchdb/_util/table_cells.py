"""Convert table columns to plain Python values or rounded text, and escape formulas."""

import json
import math
import re
from datetime import date, datetime, timedelta
from typing import Any

import numpy as np
import pandas as pd

Cell = str | bool | int | float | None

# Text that is already escaped gets another apostrophe, so that escaping is reversible.
_FORMULA_LIKE = re.compile(r"'*(?:[\t\r\n]|\s*[=+\-@＝＋－＠])")


def plain_cells(column: pd.Series) -> list[Cell]:
    """Return a column's values at full precision. Missing and infinite values become None."""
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
    """Return the plain values of every column, by position, so column names may repeat."""
    return [plain_cells(table.iloc[:, position]) for position in range(table.shape[1])]


def is_numeric(cells: list[Cell]) -> bool:
    """Return whether a column has at least one number, and otherwise only missing values."""
    known = [cell for cell in cells if cell is not None]
    return bool(known) and not any(isinstance(cell, str | bool) for cell in known)


def rounded_cells(cells: list[Cell], decimals: int | None = None) -> list[str]:
    """Return a column as text for reading. Booleans become yes or no, and None becomes "".

    Without ``decimals``, all numbers get the same decimal places unless their sizes differ widely.
    """
    if decimals is None:
        decimals = _shared_decimals(cells)
    return [_rounded(cell, decimals) for cell in cells]


def _shared_decimals(cells: list[Cell]) -> int | None:
    """Return the decimal places (0 to 3) for a column, or None to round each value separately."""
    sizes = [abs(cell) for cell in cells if isinstance(cell, float) and cell]
    if not sizes or not is_numeric(cells) or max(sizes) >= 1e9:
        return None
    largest = max(sizes)
    most = 3 if largest < 10 else 2 if largest < 100 else 1
    needed = next((d for d in range(most) if all(round(s, d) == s for s in sizes)), most)
    # Rounding must not reduce a small value to zero or to one significant digit.
    loses_digits = any(s < 10.0 ** (1 - needed) and round(s, needed) != s for s in sizes)
    return None if loses_digits else needed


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


def guard_text(text: str) -> str:
    """Prefix an apostrophe to text that a spreadsheet could take for a formula (CSV injection)."""
    return "'" + text if _FORMULA_LIKE.match(text) else text


def unguard_text(text: str) -> str:
    """Undo `guard_text`."""
    return text[1:] if text.startswith("'") and _FORMULA_LIKE.match(text) else text

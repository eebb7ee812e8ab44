"""Format a table as text: aligned columns, CSV, TSV, JSON, Markdown or LaTeX."""

import csv
import io
import json
import re
from collections.abc import Mapping, Sequence

import pandas as pd

from benchdb._util.latex_escape import as_latex
from benchdb._util.latex_float import latex_float
from benchdb._util.table_cells import Cell, columns_of, guard_text, is_numeric, rounded_cells
from benchdb._util.table_terminal import aligned, printable, terminal_width, wrapped
from benchdb.errors import UsageError

STYLES = ("table", "csv", "json", "markdown", "latex")
_NOTE_WIDTH = 100
# An underscore inside a word is not markup, so column names are left unescaped.
_MARKDOWN = re.compile(r"[\\`*\[\]<>|&~$]|(?<![^\W_])_|_(?![^\W_])")


def markdown_text(text: str) -> str:
    """Escape text so that Markdown shows it literally, on one line."""
    return _MARKDOWN.sub(r"\\\g<0>", printable(text))


def latex_text(text: str) -> str:
    """Escape text so that LaTeX prints it literally, on one line."""
    return as_latex(printable(text))


def markdown(headers: list[str], columns: list[list[str]], numeric: list[bool]) -> str:
    """Return a Markdown pipe table. Columns marked in ``numeric`` are right-aligned."""
    head, *body = (list(map(markdown_text, row)) for row in [headers, *zip(*columns, strict=True)])
    rule = ["---:" if right else "---" for right in numeric]
    return "".join(f"| {' | '.join(row)} |\n" for row in [head, rule, *body])


def latex(headers: list[str], columns: list[list[str]], numeric: list[bool]) -> str:
    """Return a ``tabular`` with booktabs rules. Columns marked in ``numeric`` are right-aligned."""
    head, *body = (
        " & ".join(map(latex_text, row)) + r" \\" for row in [headers, *zip(*columns, strict=True)]
    )
    alignment = "".join("r" if right else "l" for right in numeric)
    lines = [rf"\begin{{tabular}}{{{alignment}}}", r"\toprule", head, r"\midrule", *body]
    return "\n".join([*lines, r"\bottomrule", r"\end{tabular}", ""])


def render(
    table: pd.DataFrame,
    style: str = "table",
    *,
    decimals: Mapping[str, int] | None = None,
    notes: Sequence[str] = (),
    width: int | None = None,
    caption: str = "",
    label: str = "tab:benchdb",
) -> str:
    r"""Format a table as text.

    The styles "csv", "tsv" and "json" keep full precision and contain only the table. In CSV and
    TSV, text that looks like a formula is escaped by `guard_text`. The other styles are for
    reading: they round numbers and end with the notes.

    Args:
        table: The data. Its index is not shown.
        style: "table" (aligned columns), "csv", "tsv", "json", "markdown" or "latex".
        decimals: Decimal places by column name. Other columns are rounded according to their
            values.
        notes: Paragraphs to print below the table.
        width: The maximum line length in characters, for the style "table". 0 means no limit. The
            default is the terminal's width.
        caption: With this, "latex" gives a whole float, and not only a ``tabular``.
        label: The float's label.

    Returns:
        The text, ending in a newline.

    Raises:
        UsageError: The style is unknown.

    Example:
        >>> render(pd.DataFrame({"model": ["a"], "mean": [1.25]}), "csv")
        'model,mean\na,1.25\n'
    """
    headers = [str(name) for name in table.columns]
    columns = columns_of(table)
    if style in ("csv", "tsv"):
        return _delimited(headers, columns, "," if style == "csv" else "\t")
    if style == "json":
        return _json(headers, columns)

    numeric = list(map(is_numeric, columns))
    shown = list(map(rounded_cells, columns, map((decimals or {}).get, headers)))
    if style == "table":
        width = terminal_width() if width is None else width
        blocks = [aligned(headers, shown, numeric, width), terminal_paragraphs(notes, width)]
    elif style == "markdown":
        blocks = [markdown(headers, shown, numeric)]
        blocks += [markdown_text(note) + "\n" for note in notes]
    elif style == "latex" and caption:
        blocks = [latex_float(headers, shown, numeric, caption=caption, label=label, notes=notes)]
    elif style == "latex":
        blocks = [latex(headers, shown, numeric)]
        blocks += [rf"{{\footnotesize {latex_text(note)}}}" + "\n" for note in notes]
    else:
        raise UsageError(f"There is no table format {style!r}. Use {', '.join(STYLES)}.")
    return "\n".join(filter(None, blocks))


def terminal_paragraphs(notes: Sequence[str], width: int) -> str:
    size = min(width or _NOTE_WIDTH, _NOTE_WIDTH)
    texts = filter(None, map(printable, notes))
    return "".join(line + "\n" for note in texts for line in wrapped(note, size, "  "))


class _LfBuffer(io.StringIO):
    """A buffer that changes each row's CRLF ending to LF.

    The CSV writer must use CRLF, because it quotes only the newline characters in its own line
    ending.
    """

    def write(self, row: str) -> int:
        """Append one row, ending it in LF."""
        return super().write(row.removesuffix("\r\n") + "\n")


def _delimited(headers: list[str], columns: list[list[Cell]], delimiter: str) -> str:
    text = _LfBuffer()
    writer = csv.writer(text, delimiter=delimiter)
    writer.writerow(map(guard_text, headers))
    writer.writerows(zip(*map(_delimited_cells, columns), strict=True))
    return text.getvalue()


def _delimited_cells(cells: list[Cell]) -> list[Cell]:
    guarded = {cell: guard_text(cell) for cell in set(cells) if isinstance(cell, str)}
    return [guarded[cell] if isinstance(cell, str) else cell for cell in cells]


def _json(headers: list[str], columns: list[list[Cell]]) -> str:
    encode = json.JSONEncoder(ensure_ascii=False).encode
    rows = [encode(dict(zip(headers, row, strict=True))) for row in zip(*columns, strict=True)]
    return "[\n  " + ",\n  ".join(rows) + "\n]\n" if rows else "[]\n"

"""How an analysis is printed or written."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from benchdb.cli.common import Format, FormatOption, say

if TYPE_CHECKING:
    import pandas as pd

_FOR_READING = (Format.TABLE, Format.MARKDOWN, Format.LATEX)
_BLOCK_WIDTH = 90
_SAID_IN_THE_NOTES = (
    "subset",
    "common",
    "left_out",
    "warning",
    "title",
    "unranked",
    "too_close",
    "tied_with",
)


@dataclass(frozen=True)
class Output:
    """Where and how a table is wanted."""

    style: FormatOption = Format.TABLE
    output: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Write a .csv, .xlsx, .json, .md or .tex file instead."),
    ] = None
    columns: Annotated[
        list[str] | None,
        typer.Option("--column", metavar="NAME", help="Show only this column. Repeatable."),
    ] = None
    all_columns: Annotated[
        bool,
        typer.Option("--all-columns", help="Show every column, as CSV, JSON and Excel always do."),
    ] = False

    @property
    def for_machines(self) -> bool:
        from benchdb._util.table_files import style_of

        return (style_of(self.output) if self.output else self.style) not in _FOR_READING

    def show(
        self,
        table: "pd.DataFrame",
        key: Sequence[str],
        notes: Sequence[str] = (),
        *,
        width: int | None = None,
    ) -> None:
        """Print or write a table: whole for a program, and its ``key`` columns for a reader."""
        from benchdb._util.table_files import style_of, write_atomically, write_table
        from benchdb._util.table_text import render
        from benchdb.reporting.tables import chosen_columns, warnings_of

        if self.for_machines:
            notes = [*notes, *warnings_of(table)]
            table = chosen_columns(table, self.columns) if self.columns else table
            if self.output:
                write_table(table, self.output, notes=notes)
            else:
                print(render(table, self.style), end="")
            for note in notes:
                say(note)
        elif self.output:
            text = self.as_text(table, key, notes, style_of(self.output), width)
            write_atomically(self.output, text.encode())
        else:
            print(self.as_text(table, key, notes, self.style, width), end="")
        if self.output:
            say(f"Wrote {self.output}.")

    def as_text(
        self,
        table: "pd.DataFrame",
        key: Sequence[str],
        notes: Sequence[str],
        style: str,
        width: int | None = None,
    ) -> str:
        from benchdb._util.table_text import render
        from benchdb.reporting.tables import for_reading

        blocks = [self.columns or key]
        if self.all_columns and not self.columns:
            rest = [name for name in table if name not in _SAID_IN_THE_NOTES]
            blocks = _blocks(rest) if style == Format.TABLE else [rest]
        shown = [for_reading(table, block, stacked=style == Format.TABLE) for block in blocks]
        under = [*shown[-1].notes, *notes]
        return "\n".join(
            render(
                part.table,
                style,
                decimals=part.decimals,
                notes=under if part is shown[-1] else (),
                width=width,
            )
            for part in shown
        )


def _blocks(names: list[str]) -> list[Sequence[str]]:
    """Split a wide table into several that fit a terminal, each led by the rows' names."""
    lead = names.index("model") + 1 if "model" in names else 1
    blocks: list[list[str]] = []
    used = _BLOCK_WIDTH
    for name in names[lead:]:
        width = 2 + max(6, *map(len, name.split("_")))
        if used + width > _BLOCK_WIDTH:
            blocks.append(names[:lead])
            used = 0
        blocks[-1].append(name)
        used += width
    return list(blocks)

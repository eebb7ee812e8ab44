"""Show an analysis table: every column for programs, or the main columns and notes for reading."""

import shutil
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated

import typer

from benchdb.cli.common import Format, FormatOption, say
from benchdb.cli.to_file import OutputOption, next_float, send_table, send_text, writing_to

if TYPE_CHECKING:
    import pandas as pd

_FOR_READING = (Format.TABLE, Format.MARKDOWN, Format.LATEX)
_BLOCK_WIDTH = 90
_UNLIMITED = 0
_SHOWN_AS_NOTES = (
    "subset",
    "common",
    "left_out",
    "warning",
    "title",
    "unranked",
    "too_close",
    "tied_with",
    "unranked_code",
    "ranked_by",
)


@dataclass(frozen=True)
class Output:
    """The options that choose a table's format, file and columns."""

    style: FormatOption = Format.TABLE
    output: OutputOption = None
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
        """Whether the format is for programs (CSV, TSV, JSON or Excel), not for reading."""
        return self._chosen_style() not in _FOR_READING

    @property
    def is_plain_text(self) -> bool:
        """Whether the format is the terminal's, on screen or in a .txt file."""
        return self._chosen_style() == Format.TABLE

    @property
    def is_latex(self) -> bool:
        """Whether the table goes into a paper, which has room for few notes."""
        return self._chosen_style() == Format.LATEX

    def paragraphs(self, *texts: str) -> None:
        """Print some text before a table that `is_plain_text`, wrapped also in a pipe."""
        from benchdb._util.table_text import terminal_paragraphs

        send_text(terminal_paragraphs(texts, shutil.get_terminal_size((100, 24)).columns) + "\n")

    def _chosen_style(self) -> str:
        from benchdb._util.table_files import style_of

        return style_of(self.output) if self.output else self.style

    def show(
        self,
        table: "pd.DataFrame",
        key: Sequence[str],
        notes: Sequence[str] = (),
        *,
        width: int | None = None,
        caption: str = "",
        first: Sequence[str] = (),
    ) -> None:
        """Print the table, or write it to the output file.

        Args:
            table: The full table. Formats for programs get all of it.
            key: The main columns, which the formats for reading show.
            notes: Sentences to put under the table. In formats for programs they go to stderr.
            width: The most characters in a line of plain text. The default is the terminal's
                width, and no limit in a file.
            caption: The caption in LaTeX. The default is the command's summary.
            first: Sentences to read before the table. Except in plain text they go to stderr.
        """
        from benchdb.reporting.tables import chosen_columns, warnings_of

        for sentence in () if self.is_plain_text else first:
            say(sentence)
        with writing_to(self.output):
            if self.for_machines:
                notes = [*notes, *warnings_of(table)]
                table = chosen_columns(table, self.columns) if self.columns else table
                send_table(table, self.style, notes=notes)
                for note in notes:
                    say(note)
            else:
                if self.output and width is None:
                    width = _UNLIMITED
                text = self.as_text(table, key, notes, self._chosen_style(), width, caption)
                if first and self.is_plain_text:
                    self.paragraphs(*first)
                send_text(text)

    def as_text(
        self,
        table: "pd.DataFrame",
        key: Sequence[str],
        notes: Sequence[str],
        style: str,
        width: int | None = None,
        caption: str = "",
    ) -> str:
        """Return the table and its notes in a format for reading. See `show`."""
        from benchdb._util.table_text import render
        from benchdb.reporting.tables import for_reading

        usual = not (self.columns or self.all_columns)
        if style == Format.LATEX and usual and "sensitive_to" in key:
            # Beside the name, as on the dashboard: a column of its own would not fit the page.
            remarks = (" [" + table["sensitive_to"] + "]").where(table["sensitive_to"] != "", "")
            table = table.assign(model=table["model"] + remarks)
            key = [name for name in key if name != "sensitive_to"]
        blocks = [self.columns or key]
        if self.all_columns and not self.columns:
            rest = [name for name in table if name not in _SHOWN_AS_NOTES]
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
                **next_float(caption),
            )
            for part in shown
        )


def _blocks(names: list[str]) -> list[Sequence[str]]:
    """Split the columns into groups that fit a terminal. Each group repeats the row names."""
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

"""The command-line options that say how to read a file, shared by several commands."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from benchdb.cli.common import pairs, repeated
from benchdb.errors import UsageError

if TYPE_CHECKING:
    from benchdb.ingest.options import ReadOptions

Many = list[str] | None
Text = str | None
Symbols = Annotated[
    Many, repeated("--symbol", "ID=TEXT", "What a PDF's doubtful symbol is, such as δ or delta.")
]


def option(flag: str, metavar: str, text: str) -> Any:
    """Declare a command-line option with its help text. ``metavar`` is empty for a switch."""
    return typer.Option(flag, metavar=metavar or None, help=text)


@dataclass(frozen=True)
class HowToRead:
    """The reading options as typed on the command line."""

    columns: Annotated[
        Many, repeated("--map", "HEADER=FIELD", "What a column is: a field, extra or ignore.")
    ] = None
    units: Annotated[Many, repeated("--unit", "COLUMN=UNIT", "A column's unit.")] = None
    meanings: Annotated[
        Many,
        repeated("--value", "COLUMN:CODE=WORD", "What a code of your own means, or 'unknown'."),
    ] = None
    default_units: Annotated[
        bool, option("--default-units", "", "Unstated units are mm, MPa, kN, kNm; moduli GPa.")
    ] = False
    zero_unknown: Annotated[
        Many,
        repeated("--zero-unknown", "COLUMN", "0 means unknown here; 'all' wherever impossible."),
    ] = None
    fill_down: Annotated[
        Many, repeated("--fill-down", "COLUMN", "A blank here repeats the cell above.")
    ] = None
    number_rows: Annotated[
        bool, option("--number-rows", "", "Complete missing or repeated names with the row number.")
    ] = False
    cube_factor: Annotated[
        float | None, option("--cube-factor", "RATIO", "Cylinder over cube strength. Default: 0.8.")
    ] = None
    sheet: Annotated[Text, option("--sheet", "NAME", "A sheet's name or number.")] = None
    tables: Annotated[
        list[int] | None,
        repeated("--table", "N", "A document's table, from `extract`. Several are joined."),
    ] = None
    symbols: Symbols = None
    accept_doubtful: Annotated[
        bool, option("--accept-doubtful", "", "Read doubtful cells as they stand, and flag them.")
    ] = False
    specimens_in: Annotated[
        Text, option("--specimens-in", "rows|columns", "How specimens stand. Default: detected.")
    ] = None
    header_row: Annotated[
        int | None, option("--header-row", "ROW", "The row with the columns' names.")
    ] = None
    encoding: Annotated[Text, option("--encoding", "NAME", "Such as cp1252 or gb18030.")] = None
    delimiter: Annotated[Text, option("--delimiter", "MARK", "One character, or tab.")] = None
    decimal: Annotated[Text, option("--decimal", "MARK", "The decimal mark: . or ,")] = None
    mapping: Annotated[
        Path | None, option("--mapping", "FILE", "Take options from a mapping file.")
    ] = None

    def options(self, **more: Any) -> "ReadOptions":
        """Return the `ReadOptions`: those of the mapping file, overridden by flags and ``more``."""
        from benchdb.ingest.options import ReadOptions

        given = ReadOptions(
            sheet=self.sheet,
            header_row=self.header_row,
            encoding=self.encoding,
            delimiter=self.delimiter,
            decimal=self.decimal,
            columns=_by_header(self.columns, "--map"),
            units=_by_header(self.units, "--unit"),
            default_units=self.default_units,
            zero_unknown=tuple(self.zero_unknown or ()),
            fill_down=tuple(self.fill_down or ()),
            number_rows=self.number_rows,
            cube_factor=self.cube_factor,
            values=_meanings(self.meanings),
            tables=tuple(self.tables or ()),
            accept_doubtful=self.accept_doubtful,
            symbols=pairs(self.symbols, "--symbol"),
            specimens_in=self.specimens_in,
            **more,
        )
        return ReadOptions.load(self.mapping).overridden_by(given) if self.mapping else given


def _by_header(items: Many, flag: str) -> dict[str, str]:
    """Parse HEADER=VALUE items."""
    # Split at the last equals sign, since a header may contain one.
    split = [item.rpartition("=") for item in items or ()]
    for header, _, value in split:
        if not (header.strip() and value.strip()):
            raise UsageError(f"{flag} takes HEADER=VALUE, not {header or value!r}.")
    return {header.strip(): value.strip() for header, _, value in split}


def _meanings(items: Many) -> dict[str, dict[str, str]]:
    """Parse COLUMN:CODE=WORD items."""
    found: dict[str, dict[str, str]] = {}
    for item in items or ():
        column, _, pair = item.partition(":")
        code, _, word = pair.rpartition("=")
        if not (column.strip() and code.strip() and word.strip()):
            raise UsageError(f"--value takes COLUMN:CODE=WORD, not {item!r}.")
        found.setdefault(column.strip(), {})[code.strip()] = word.strip()
    return found

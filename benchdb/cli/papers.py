"""The command that lists and writes the tables of a paper: extract."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from benchdb.cli.common import Format, FormatOption, emit, pairs, say
from benchdb.cli.reading_options import Symbols
from benchdb.errors import BenchdbError

app = typer.Typer()

_DOUBTS_SHOWN = 10


@app.command()
def extract(
    document: Annotated[
        Path, typer.Argument(help="A PDF, or a Word, HTML, JATS XML, LaTeX or text file.")
    ],
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="DIR", help="Write table-N.csv for each, here."),
    ] = None,
    symbols: Symbols = None,
    style: FormatOption = Format.TABLE,
) -> None:
    """List the tables of a paper.

    `ingest DOCUMENT --table N` imports one. Doubtful tables, cells and symbols are named on stderr.
    """
    from benchdb.api import papers

    paper = papers.read_document(document, symbols=pairs(symbols, "--symbol"))
    if not paper.tables:
        raise BenchdbError(" ".join([f"No table was found in {paper.name}.", *paper.notices]))
    written = papers.write_tables(paper, output) if output else []
    emit(papers.list_tables(paper), style)
    for table in paper.tables:
        if table.doubt:
            say(f"Table {table.number} is doubtful: {table.doubt}. Check it against the page.")
        doubts = table.cell_doubts()
        for row, column, cell in doubts[:_DOUBTS_SHOWN]:
            say(f"Table {table.number}, row {row}, column {column}: {cell.text!r}: {cell.doubt}.")
        if more := len(doubts[_DOUBTS_SHOWN:]):
            say(f"Table {table.number} has {more} more doubtful cells.")
    if questions := papers.symbol_questions(paper.tables):
        pictures = "Each picture is in symbol-ID.png" if output else "--output DIR writes pictures"
        say("\n  ".join([f"Doubtful symbols. {pictures}.", *questions]))
    for notice in paper.notices:
        say(notice)
    if written:
        say(f"Wrote {', '.join(path.name for path in written)} in {output}.")

"""`--output` for each command that prints a table. PowerShell's `>` would garble the text."""

import copy
import io
from collections.abc import Callable
from contextlib import redirect_stdout
from pathlib import Path
from typing import Any

import typer

from benchdb.cli.common import Format, say
from benchdb.errors import UsageError

_SUFFIXES = ".csv, .json, .md, .tex or .txt"


def offer_output(group: Any) -> None:
    """Give the option to those of a group's commands that have `--format` and lack it."""
    option = _option()
    waiting = list(group.commands.values())
    for command in waiting:
        waiting += getattr(command, "commands", {}).values()
        flags = {flag: item.name for item in command.params for flag in item.opts}
        if flags.get("--format") == "style" and "--output" not in flags:
            command.params.append(copy.copy(option))
            command.callback = _redirected(command.callback)


def _option() -> Any:
    def declaring(
        output: str = typer.Option(None, metavar="FILE", help=f"Write a {_SUFFIXES} file instead."),
    ) -> None: ...

    holder = typer.Typer(add_completion=False)
    holder.command()(declaring)
    return typer.main.get_command(holder).params[0]


def _redirected(callback: Callable[..., Any]) -> Callable[..., Any]:
    def run(output: str | None, **given: Any) -> Any:
        if output is None:
            return callback(**given)
        from benchdb._util.table_files import style_of, write_atomically

        if (style := style_of(output)) not in list(Format):
            raise UsageError(f"{output}: this command writes a {_SUFFIXES} file.")
        printed = io.StringIO()
        try:
            with redirect_stdout(printed):
                return callback(**given | {"style": Format(style)})
        finally:
            # Also after a failure that has a table to show, as a model's failed checks do.
            if printed.getvalue():
                write_atomically(Path(output), _encoded(printed.getvalue(), style))
                say(f"Wrote {output}.")

    return run


def _encoded(text: str, style: str) -> bytes:
    # As `to_bytes` does, for Excel.
    return text.encode("utf-8-sig" if style == "csv" and not text.isascii() else "utf-8")

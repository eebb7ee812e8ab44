"""The ``--output FILE`` option, which every command that prints a table shares.

`offer_output` gives the option to each command that has ``--format``. A command sends its result
through `send_table` or `send_text`, which print it, or collect it for the file if there is one.
The shell's ``>`` cannot replace the option: it cannot make a workbook, and PowerShell re-encodes
the text.
"""

from __future__ import annotations

import copy
import os
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from benchdb.errors import UsageError

if TYPE_CHECKING:
    import pandas as pd

OutputOption = Annotated[
    Path | None,
    typer.Option(
        "--output",
        "-o",
        metavar="FILE",
        help="Write a .csv, .tsv, .xlsx, .json, .md, .tex or .txt file instead of printing.",
    ),
]


@dataclass(frozen=True)
class _PendingFile:
    """The format of the file that is asked for, and its content so far."""

    style: str
    parts: list[bytes] = field(default_factory=list)


_pending: ContextVar[_PendingFile | None] = ContextVar("pending", default=None)


@dataclass
class _Floats:
    """The running command's caption and label for a LaTeX table, and its tables so far."""

    caption: str
    label: str
    count: int = 0


_floats: ContextVar[_Floats | None] = ContextVar("floats", default=None)


def next_float(caption: str = "") -> dict[str, Any]:
    """Return the ``caption`` and ``label`` of the running command's next table.

    The default caption is the command's summary. The label is the command with its subject, as in
    "tab:report-peeling", so that a paper's references survive a new run.
    """
    if not (floats := _floats.get()):
        return {"caption": caption}
    floats.count += 1
    number = f"-{floats.count}" if floats.count > 1 else ""
    return {"caption": caption or floats.caption, "label": floats.label + number}


@contextmanager
def writing_to(path: Path | None) -> Iterator[None]:
    """Collect the results that are sent inside the block, then write the file in one step.

    It does nothing if there is no ``path``, or if an outer block is already collecting.

    Raises:
        UsageError: The suffix is not that of a table format. The block is then not entered.
    """
    if path is None or _pending.get():
        yield
        return
    from benchdb._util.table_files import style_of, write_atomically

    file = _PendingFile(style_of(path))
    token = _pending.set(file)
    try:
        yield
    finally:
        _pending.reset(token)
        # A command that fails may still have a result, such as a model's failed checks.
        if file.parts:
            write_atomically(path, b"\n".join(file.parts))
            print(f"Wrote {path}.", file=sys.stderr, flush=True)


def send_table(
    table: pd.DataFrame,
    style: str,
    *,
    decimals: Mapping[str, int] | None = None,
    notes: Sequence[str] = (),
) -> None:
    """Print a table in this style, or add it to the output file in the file's format.

    Args:
        table: The result. A command sends only one, unless the format is for reading.
        style: A value of ``--format``.
        decimals: The decimal places by column, in the formats for reading.
        notes: Sentences to put under the table, or on a workbook's second sheet.
    """
    from benchdb._util.table_files import to_bytes
    from benchdb._util.table_text import render

    how = {"decimals": decimals, "notes": notes, **next_float()}
    if file := _pending.get():
        file.parts.append(to_bytes(table, file.style, **how))
    else:
        sys.stdout.write(render(table, style, **how))


def send_text(text: str) -> None:
    """Print a result that is already formatted, or add it to the output file."""
    if file := _pending.get():
        # The file puts its own blank line between parts.
        file.parts.append((text[:-1] if text.endswith("\n\n") else text).encode())
    else:
        sys.stdout.write(text)


def offer_output(group: Any) -> None:
    """Give ``--output FILE`` to every command and subcommand of a group that has ``--format``.

    A command that declares its own ``output`` parameter also receives the path. One whose
    ``--output`` names a folder is left as it is.
    """
    option = _build_option()
    commands = list(group.commands.values())
    for command in commands:
        commands += getattr(command, "commands", {}).values()
        by_flag = {flag: item for item in command.params for flag in item.opts}
        declared = by_flag.get("--output")
        if "--format" not in by_flag or (declared and declared.metavar == "DIR"):
            continue
        if declared:
            command.params[command.params.index(declared)] = copy.copy(option)
        else:
            command.params.append(copy.copy(option))
        command.callback = _with_output(command, takes_path=bool(declared))


def _build_option() -> Any:
    """Return Typer's object for `OutputOption`, which Typer builds only as part of a command."""

    def declaring(output: OutputOption = None) -> None: ...

    holder = typer.Typer(add_completion=False)
    holder.command()(declaring)
    return typer.main.get_command(holder).params[0]


def _with_output(command: Any, *, takes_path: bool) -> Callable[..., Any]:
    """Wrap a command's callback so that the suffix of ``--output`` sets its format."""
    callback, summary = command.callback, " ".join((command.help or "").split("\n\n")[0].split())

    def run(**given: Any) -> Any:
        path = given["output"] if takes_path else given.pop("output")
        _refuse_to_overwrite_an_input(path, [v for name, v in given.items() if name != "output"])
        subject = (given.get(name) for name in ("track", "kind", "model", "by", "highlight"))
        label = "-".join([command.name, *(str(part) for part in subject if part)])
        token = _floats.set(_Floats(summary, f"tab:{label}"))
        try:
            with writing_to(path):
                if file := _pending.get():
                    given["style"] = _format_for(file.style, type(given["style"]))
                return callback(**given)
        finally:
            _floats.reset(token)

    return run


def _refuse_to_overwrite_an_input(output: Path | None, arguments: Sequence[Any]) -> None:
    if output is None or not Path(output).exists():
        return
    for argument in arguments:
        for value in argument if isinstance(argument, list | tuple) else [argument]:
            # os.path.exists also takes a text that is too long to be a path.
            is_file = isinstance(value, str | Path) and os.path.exists(value)  # noqa: PTH110
            if is_file and Path(value).samefile(output):
                raise UsageError(f"{output} is this command's input. Give --output another name.")


def _format_for(file_style: str, choices: Any) -> Any:
    """Return the one of a command's ``--format`` choices that suits a file of this style."""
    if file_style in ("xlsx", "tsv"):
        return choices("csv")  # These hold the full table, as CSV does.
    # `explain` calls its plain format "text", where the other commands say "table".
    return choices(file_style if file_style in list(choices) else "text")

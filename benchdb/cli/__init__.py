"""The ``benchdb`` command line. Each command parses its options, calls the API and prints.

`run` is the entry point. It calls `main`, which runs one command and turns errors into exit codes.
`help` groups the commands, `common` holds shared options, and `to_file` handles ``--output``. Most
other modules hold a family of commands, which their first line names. Results go to stdout, and
messages to stderr.
"""

import copy
import gc
import io
import os
import sys
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Annotated, Any

import typer

from benchdb._version import __version__
from benchdb.cli import (
    analyse,
    data,
    design,
    forecast,
    models,
    operate,
    papers,
    quality,
    runs,
    serve,
)
from benchdb.cli.common import Settings, refuse_stray_passwords, say
from benchdb.cli.help import GroupedCommands
from benchdb.errors import BenchdbError, UsageError

_OBJECTS_BETWEEN_COLLECTIONS = 200_000
# Users run these most often, so they skip the set-up that only other commands need.
_QUICK_COMMANDS = ("report", "tracks")

app = typer.Typer(
    cls=GroupedCommands,
    help="Tests on FRP-strengthened concrete, and how well each model predicts them.",
    epilog="Start with `benchdb up --fetch`. `benchdb COMMAND --help` gives options and examples.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for _group in (serve, data, papers, quality, runs, operate, analyse, models, forecast, design):
    app.add_typer(_group.app)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"benchdb {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    ctx: typer.Context,
    db: Annotated[
        str | None,
        typer.Option(
            metavar="PATH_OR_URL",
            help="SQLite file or postgresql:// URL. Default: BENCHDB_URL, else benchdb.sqlite.",
        ),
    ] = None,
    plugin: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE", help="A Python file with models. Adds to BENCHDB_PLUGINS."),
    ] = None,
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Print the version."),
    ] = False,
) -> None:
    ctx.obj = Settings(db, tuple(plugin or ()))


def _plugins_first(arguments: Sequence[str]) -> list[str]:
    """Move --plugin options before the command, so that they work on either side of it."""
    plugins: list[str] = []
    others: list[str] = []
    remaining = iter(arguments)
    for argument in remaining:
        if argument == "--":
            others += [argument, *remaining]
        elif argument.startswith("--plugin="):
            plugins.append(argument)
        elif argument == "--plugin":
            file = next(remaining, None)
            if file is None:
                raise UsageError("--plugin takes a file.")
            plugins += [argument, file]
        else:
            others.append(argument)
    return plugins + others


def _command_name(arguments: Sequence[str]) -> str:
    """Return the first argument that is not one of the options before a command."""
    remaining = iter(arguments)
    for argument in remaining:
        if argument in ("--db", "--plugin"):
            next(remaining, None)
        elif not argument.startswith(("--db=", "--plugin=")):
            return argument
    return ""


@cache
def _command(analyses_only: bool = False) -> Any:
    """Build the command tree once, or only the part that holds `_QUICK_COMMANDS`."""
    part = copy.copy(app)
    if analyses_only:
        groups = app.registered_groups
        part.registered_groups = [each for each in groups if each.typer_instance is analyse.app]
    return typer.main.get_command(part)


def main(arguments: Sequence[str]) -> int:
    """Run a command line and return its exit code: 0, 1 for a failure, 2 for wrong usage."""
    try:
        refuse_stray_passwords(arguments)
        command = _command(_command_name(arguments) in _QUICK_COMMANDS)
        command.main(_plugins_first(arguments), prog_name="benchdb")
    except SystemExit as stop:
        return int(stop.code or 0)
    except BenchdbError as error:
        say(f"Error: {error}")
        return 2 if isinstance(error, UsageError) else 1
    except OSError as error:
        where = f"{error.filename}: " if error.filename else ""
        say(f"Error: {where}{error.strerror or error}")
        return 1
    return 0


def run() -> None:
    """Run the command in ``sys.argv`` and exit. This is the console script."""
    # On Windows, redirected output would otherwise use a code page that cannot hold all names.
    encoding = None if "PYTHONIOENCODING" in os.environ else "utf-8"
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=encoding, errors="backslashreplace")
    if _command_name(sys.argv[1:]) in _QUICK_COMMANDS:
        # Their matrices are small, and threads would cost more time than they save.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports leave no garbage, but collecting takes a fifth of a short command's time.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    code = main(sys.argv[1:])
    gc.freeze()
    sys.exit(code)

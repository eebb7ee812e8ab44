"""Options and helpers that many commands share.

Nothing heavy is imported at the top of this module, so that ``--help`` is quick.
"""

from __future__ import annotations

import inspect
import re
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass, is_dataclass
from enum import StrEnum
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from benchdb.cli.to_file import send_table
from benchdb.errors import UsageError

if TYPE_CHECKING:
    import pandas as pd

    from benchdb.api.bench import Bench
    from benchdb.scoring.registry.registry import Registry


class Kind(StrEnum):
    """The choices of ``--kind``."""

    BOND = "bond"
    SHEAR = "shear"
    FLEXURE = "flexure"


class Format(StrEnum):
    """The choices of ``--format``."""

    TABLE = "table"
    CSV = "csv"
    JSON = "json"
    MARKDOWN = "markdown"
    LATEX = "latex"


KindOption = Annotated[Kind, typer.Option("--kind", help="Kind of test.")]
FormatOption = Annotated[Format, typer.Option("--format", help="How to print the table.")]
AnyKind = Annotated[Kind | None, typer.Option("--kind", help="Only this kind of test.")]
Datasets = Annotated[
    list[str] | None, typer.Option("--dataset", help="Only this dataset. Repeatable.")
]
Ids = Annotated[
    list[int] | None, typer.Option("--id", help="A specimen_id, as `flags` lists it. Repeatable.")
]
Names = Annotated[list[str] | None, typer.Argument(metavar="SPECIMEN...", help="Specimens' names.")]
Reason = Annotated[str, typer.Option(help="Why. Reports show it.")]
InDataset = Annotated[
    str | None, typer.Option("--dataset", help="The dataset of the named specimens.")
]
InStudy = Annotated[str | None, typer.Option("--study", help="The study of the named specimens.")]

_WITH_PASSWORD = re.compile(
    r"postgres[\w+]*:/+[^:/]*:.*@|(?:^|[\s?&;])(?:ssl)?password\s*=", re.IGNORECASE | re.DOTALL
)


@dataclass(frozen=True)
class Settings:
    """The options given before the command."""

    url: str | None = None
    plugins: tuple[Path, ...] = ()


def settings(ctx: typer.Context) -> Settings:
    """Return the options that were given before the command."""
    found: Settings = ctx.find_root().obj
    return found


def connect(ctx: typer.Context, *, create: bool = False) -> Bench:
    """Open the database that --db or BENCHDB_URL names, with the given plug-ins."""
    from benchdb.api.bench import connect as open_bench

    given = settings(ctx)
    return open_bench(given.url, plugins=given.plugins, create=create, warn=_warn)


def models_at_hand(ctx: typer.Context) -> Registry:
    """Load the available models, for a command that needs no database."""
    from benchdb.api.models import models_at_hand as load_models

    return load_models(settings(ctx).url, settings(ctx).plugins, _warn)


def _warn(message: str) -> None:
    say(f"Warning: {message}")


def emit(table: pd.DataFrame, style: Format) -> None:
    """Print a result table on stdout, or write it to the file that ``--output`` names."""
    send_table(table, style.value)


def say(message: str) -> None:
    """Print a message on stderr."""
    print(message, file=sys.stderr, flush=True)


def pairs(items: Sequence[str] | None, option: str) -> dict[str, str]:
    """Parse repeated NAME=VALUE options. ``option`` is the flag to name in an error message."""
    parsed = {}
    for item in items or ():
        name, equals, value = item.partition("=")
        if not (equals and name.strip()):
            raise UsageError(f"{option} takes NAME=VALUE, not {item!r}.")
        parsed[name.strip()] = value.strip()
    return parsed


def with_option_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Let a command take dataclass parameters, whose fields are its options.

    Typer sees each field as a parameter, and the command receives the filled dataclass.
    """

    @wraps(command)
    def with_options(**given: Any) -> None:
        _call(command, given)

    parameters = _flattened(command)
    with_options.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    with_options.__annotations__ = {item.name: item.annotation for item in parameters}
    return with_options


def repeated(flag: str, metavar: str, text: str) -> Any:
    """Declare an option that may be given several times."""
    return typer.Option(flag, metavar=metavar, help=f"{text} Repeatable.", show_default=False)


def _parameters(function: Any) -> list[inspect.Parameter]:
    return list(inspect.signature(function).parameters.values())


def _flattened(function: Any) -> list[inspect.Parameter]:
    """Return a function's own parameters, followed by the fields of its dataclass parameters."""
    own, shared = [], []
    for item in _parameters(function):
        if is_dataclass(item.annotation):
            shared += _flattened(item.annotation)
        else:
            own.append(item.replace(kind=item.KEYWORD_ONLY))
    return own + shared


def _call(function: Any, given: dict[str, Any]) -> Any:
    """Call a function with the parsed options, building its dataclass parameters from them."""
    return function(
        **{
            item.name: _call(item.annotation, given)
            if is_dataclass(item.annotation)
            else given[item.name]
            for item in _parameters(function)
        }
    )


def refuse_stray_passwords(arguments: Sequence[str]) -> None:
    """Raise `UsageError` if an argument other than --db seems to hold a password.

    Otherwise the error message for an unknown command, argument or file would print the password.
    """
    for position, argument in enumerate(arguments):
        is_address = argument.startswith("--db=") or (
            position and arguments[position - 1] == "--db"
        )
        if not is_address and _WITH_PASSWORD.search(argument):
            raise UsageError(
                f"Argument {position + 1} seems to hold a password. A database's address goes "
                'before the command, and in quotes: benchdb --db "ADDRESS" COMMAND.'
            )

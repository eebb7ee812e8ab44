"""Commands for running a database unattended: schedule, backup, restore.

The options that ``schedule`` shares with ``score`` are declared here too.
"""

import sys
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from benchdb._util.shutdown import sigterm_interrupts
from benchdb.cli.common import connect, say, settings

if TYPE_CHECKING:
    from benchdb.api.bench import Bench

app = typer.Typer()

Models = Annotated[
    list[str] | None, typer.Option("--model", metavar="ID", help="Only this model. Repeatable.")
]
Jobs = Annotated[int, typer.Option(min=1, help="Worker processes for costly models and plug-ins.")]
Cluster = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run costly models on this Dask scheduler.")
]
Timeout = Annotated[
    float | None,
    typer.Option(
        metavar="SECONDS",
        min=0.1,
        help="Limit for a plug-in on a batch (300), or a costly model on a specimen (3600).",
    ),
]
Inbox = Annotated[
    Path | None,
    typer.Option(metavar="DIR", file_okay=False, help="First ingest what is new in this folder."),
]
Settle = Annotated[
    float,
    typer.Option(metavar="SECONDS", min=0, help="How long an inbox file must be unchanged."),
]


def import_inbox(bench: "Bench", inbox: Path, settle: float) -> bool:
    """Import the files in the inbox, and return whether no file needs attention.

    Problems are printed, not raised, so that scoring goes on. ``settle`` is the seconds for which
    a file must be unchanged.
    """
    from benchdb.cli.schedule.inbox import empty_inbox

    try:
        deliveries = empty_inbox(bench.db, inbox, settle=settle)
    except OSError as error:
        say(f"Error: the inbox {inbox} cannot be used: {error.strerror}.")
        return False
    for delivery in deliveries:
        say(str(delivery))
    return not any(delivery.needs_attention for delivery in deliveries)


@app.command()
def schedule(
    ctx: typer.Context,
    cron: Annotated[str | None, typer.Option(help='Five crontab fields: "0 2 * * *".')] = None,
    every: Annotated[str | None, typer.Option(help="An interval: 30s, 15m, 2h, 1d.")] = None,
    timezone: Annotated[
        str | None,
        typer.Option("--timezone", "--tz", help="Such as Europe/Lisbon. Default: this machine's."),
    ] = None,
    inbox: Inbox = None,
    settle: Settle = 10,
    model: Models = None,
    costly: Annotated[bool, typer.Option(help="Include the costly models.")] = True,
    jobs: Jobs = 1,
    cluster: Cluster = None,
    timeout: Timeout = None,
) -> None:
    """Rescore on a schedule, until stopped."""
    import logging

    from benchdb.cli.schedule.triggers import make_trigger
    from benchdb.cli.schedule.worker import log, run_schedule

    trigger = make_trigger(cron, every, timezone)
    values = {"inbox": inbox, "jobs": jobs, "cluster": cluster, "timeout": timeout}
    options = [f"--{name}={value}" for name, value in values.items() if value is not None]
    options += [f"--settle={settle}"]
    options += [f"--model={name}" for name in model or ()]
    options += [f"--plugin={path}" for path in settings(ctx).plugins]
    options += ["--costly"] if costly else []

    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s", stream=sys.stderr)
    log.setLevel(logging.INFO)
    with suppress(KeyboardInterrupt), sigterm_interrupts():
        run_schedule(settings(ctx).url, trigger, score_options=options)


@app.command()
def backup(
    ctx: typer.Context,
    file: Annotated[
        Path | None, typer.Argument(dir_okay=False, help="Default: a name with the date and time.")
    ] = None,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace the file.")] = False,
) -> None:
    """Write a consistent copy, even while others work."""
    from benchdb._util.progress import show_progress

    with sigterm_interrupts(), connect(ctx) as bench, show_progress() as progress:
        written = bench.backup(file, overwrite=overwrite, progress=progress)
    print(written)


@app.command()
def restore(ctx: typer.Context, file: Annotated[Path, typer.Argument(help="A backup.")]) -> None:
    """Load a backup into a new SQLite or PostgreSQL database."""
    from benchdb._util.progress import show_progress
    from benchdb.storage.backup import restore as restore_backup

    with show_progress() as progress:
        name = restore_backup(file, settings(ctx).url, progress=progress)
    say(f"Restored {file} into {name}.")

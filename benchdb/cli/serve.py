"""Commands that set up the database and serve the dashboard: up, init, dashboard."""

from typing import TYPE_CHECKING, Annotated

import typer

from benchdb.cli.common import connect, say, settings
from benchdb.cli.runs import report_run

if TYPE_CHECKING:
    from benchdb.api.bench import Bench

app = typer.Typer()

Host = Annotated[str, typer.Option(help="Address to listen on. Off loopback it is read-only.")]
Port = Annotated[
    int | None, typer.Option(min=1, max=65535, help="Default: 8501, or the next free one.")
]
Browser = Annotated[bool, typer.Option(help="Open it in a browser.")]
Editing = Annotated[
    bool,
    typer.Option(
        "--allow-editing", help="Off loopback, let those who know BENCHDB_DASHBOARD_SECRET edit."
    ),
]


@app.command()
def up(
    ctx: typer.Context,
    fetch: Annotated[
        bool, typer.Option("--fetch", help="Download the public compilations not yet imported.")
    ] = False,
    host: Host = "127.0.0.1",
    port: Port = None,
    browser: Browser = True,
    allow_editing: Editing = False,
) -> None:
    """Set everything up, then serve the dashboard."""
    _set_up(ctx, fetch=fetch)
    dashboard(ctx, host, port, browser, allow_editing)


@app.command()
def init(ctx: typer.Context) -> None:
    """Create or migrate the database, load the bundled tests, and score."""
    if not _set_up(ctx, fetch=False):
        raise typer.Exit(1)


@app.command()
def dashboard(
    ctx: typer.Context,
    host: Host = "127.0.0.1",
    port: Port = None,
    browser: Browser = True,
    allow_editing: Editing = False,
) -> None:
    """Serve the dashboard."""
    from benchdb.api.serving import serve

    with connect(ctx) as bench:
        url = bench.db.url
    raise typer.Exit(
        serve(
            url,
            plugins=settings(ctx).plugins,
            host=host,
            port=port,
            open_browser=browser,
            allow_editing=allow_editing,
        )
    )


def _set_up(ctx: typer.Context, *, fetch: bool) -> bool:
    """Create the database, load and score the tests, and return whether no model failed."""
    from benchdb._util.progress import show_progress

    with connect(ctx, create=True) as bench:
        say(f"Database: {bench.name}")
        for report in bench.load_bundled():
            say(str(report))
        if fetch:
            _fetch_what_is_missing(bench)
        with show_progress() as progress:
            summary = bench.score(trigger="init", progress=progress)
    report_run(summary)
    return not summary.errors


def _fetch_what_is_missing(bench: "Bench") -> None:
    from benchdb._util.progress import show_progress
    from benchdb.sources.download import Offline

    with show_progress() as progress:
        reports, failures = bench.import_missing_sources(progress=progress)
    for report in reports:
        say("\n".join(report.lines()))
    for failure in failures:
        if type(failure) is Offline:  # Its subclass has a cause that the user can fix.
            say(
                "No network, so the public compilations were not fetched: carrying on without. "
                "If this network has a proxy, set HTTPS_PROXY."
            )
        else:
            say(f"Warning: {failure}")

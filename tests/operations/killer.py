"""Runs command lines, and kills each just after its n-th SQL statement or bulk insert.

Each gets a fork of this process, as importing benchdb takes longer than most commands do. A line of
stdin is JSON for ``[n, *arguments]``; the answer is the exit code, and the number of statements up
to the last commit.
"""

import json
import multiprocessing
import os
import signal
import sys
from contextlib import redirect_stdout, suppress
from importlib import import_module

import sqlalchemy as sa

from benchdb.storage import rows

PRELOADED = (
    "alembic.command",
    "benchdb.api.bench",
    "benchdb.ingest.pipeline",
    "benchdb.scoring.run",
)


def serve():
    forking = multiprocessing.get_context("fork")
    committed, seen, fatal = forking.RawValue("i"), 0, 0

    def count(*_):
        nonlocal seen
        seen += 1
        if seen == fatal:
            os.kill(os.getpid(), signal.SIGKILL)

    def count_commit(_):
        count()
        committed.value = seen

    sa.event.listen(sa.Engine, "after_cursor_execute", count)
    sa.event.listen(sa.Engine, "commit", count_commit)
    insert_rows = rows.insert_rows
    rows.insert_rows = lambda *arguments: count(insert_rows(*arguments))
    for name in (*PRELOADED, "psycopg"):
        with suppress(ImportError):
            import_module(name)
    import_module("benchdb.scoring.registry.loading").load_registry()
    main = import_module("benchdb.cli").main

    for line in sys.stdin:
        fatal, *arguments = json.loads(line)
        with redirect_stdout(sys.stderr):
            command = forking.Process(target=main, args=(arguments,))
            command.start()
            command.join()
        print(json.dumps([command.exitcode, committed.value]), flush=True)


if __name__ == "__main__":
    serve()

"""Run ``benchdb score`` at each scheduled time (a tick), until stopped.

Each tick starts a new process, so it uses the code and plug-ins that are on disk at that time. A
tick is over when only costly work is left: its process goes on with that, beside the later ticks.
"""

import logging
import os
import subprocess
import sys
import threading
from collections.abc import Sequence
from contextlib import ExitStack
from datetime import UTC, datetime

from apscheduler.schedulers.background import BackgroundScheduler
from apscheduler.triggers.base import BaseTrigger

from benchdb._util.shutdown import (
    LIFELINE_VARIABLE,
    OWN_GROUP,
    STEP_S,
    in_background,
    stop_child,
)
from benchdb.cli.schedule.triggers import Crontab
from benchdb.errors import StorageError
from benchdb.scoring.costly_queue import QUEUED
from benchdb.scoring.history import last_started
from benchdb.storage.database import Database

TRIGGER = "schedule"
_GRACE_S = 20
_TICK_SETTINGS = {LIFELINE_VARIABLE: "1", "PYTHONIOENCODING": "utf-8:backslashreplace"}

log = logging.getLogger("benchdb.schedule")


def run_schedule(
    url: str | None,
    trigger: BaseTrigger,
    *,
    score_options: Sequence[str] = (),
    stop: threading.Event | None = None,
) -> None:
    """Run ``benchdb score`` at each tick, until ``stop`` is set or the process is interrupted.

    Args:
        url: The database. None means the default one.
        trigger: The times of the ticks, from `make_trigger`.
        score_options: More command-line options for ``benchdb score``.
        stop: An event that ends the schedule.
    """
    stop = stop or threading.Event()
    # APScheduler only sets this event, so any number of missed ticks leads to one scoring run.
    due = threading.Event()
    with Database(url) as db:
        environment = {**os.environ, **_TICK_SETTINGS, "BENCHDB_URL": db.url}
        if _starts_with_a_tick(db, trigger):
            due.set()
    command = [sys.executable, "-P", "-m", "benchdb", "score", "--background", "--trigger", TRIGGER]
    command += score_options
    children: list[subprocess.Popen[str]] = []

    scheduler = BackgroundScheduler(timezone=UTC)
    job = scheduler.add_job(due.set, trigger, coalesce=True, misfire_grace_time=None)
    scheduler.start()
    try:
        log.info("Scoring %s on schedule", db.name)
        while not stop.is_set():
            if not due.is_set():
                next_time = scheduler.get_job(job.id).next_run_time.astimezone(trigger.timezone)
                log.info("Next tick at %s", next_time.isoformat(" ", "seconds"))
            while not (due.wait(STEP_S) or stop.is_set()):
                pass
            if not stop.is_set():
                due.clear()
                _tick(command, environment, children)
    finally:
        scheduler.shutdown(wait=False)
        with ExitStack() as stopping:
            for child in list(children):
                stopping.callback(stop_child, child, _GRACE_S)
        log.info("Stopped")


def _starts_with_a_tick(db: Database, trigger: BaseTrigger) -> bool:
    """Return whether to score at once: always for an interval, and if a cron tick was missed."""
    try:
        with Database.open(db.url) as opened:
            last = last_started(opened, TRIGGER)
    except StorageError as error:
        if db.path:
            raise
        # The database server may still be starting.
        log.warning("%s", error)
        last = None
    if not isinstance(trigger, Crontab):
        return True
    now = datetime.now(UTC)
    missed = last and trigger.get_next_fire_time(last, now)
    return bool(missed and missed <= now)


def _tick(
    command: Sequence[str], environment: dict[str, str], children: "list[subprocess.Popen[str]]"
) -> None:
    """Run the scoring command until only costly work is left, and copy its output to the log.

    Its process is among ``children`` for as long as it lives.
    """
    log.info("Tick started")
    try:
        child = subprocess.Popen(
            command,
            env=environment,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
            **OWN_GROUP,
        )
    except OSError as error:
        log.error("Tick failed to start: %s", error)
        return

    children.append(child)
    is_over = threading.Event()

    def relay() -> None:
        assert child.stdin and child.stdout
        try:
            with child.stdout as lines:
                for line in lines:
                    log.info("%s", line.rstrip())
                    if line.startswith(QUEUED) and not is_over.is_set():
                        log.info("Tick finished; the costly models go on in the background")
                        is_over.set()
            what = "Costly work" if is_over.is_set() else "Tick"
            if (code := child.wait()) and child.stdin.closed:
                log.info("%s interrupted", what)
            elif code:
                log.error("%s failed with exit code %d; the next tick will run", what, code)
            else:
                log.info("%s finished", what)
            child.stdin.close()
            children.remove(child)
        finally:
            is_over.set()

    in_background(relay)
    while not is_over.wait(STEP_S):
        pass

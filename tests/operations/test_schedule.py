import signal
import sys
import threading
from datetime import UTC, datetime, timedelta

import pytest
from apscheduler.triggers.base import BaseTrigger

from benchdb.cli.schedule import worker
from benchdb.cli.schedule.triggers import make_trigger
from benchdb.errors import UsageError
from benchdb.scoring.history import list_runs
from benchdb.scoring.registry.registry import Registry
from benchdb.scoring.run import score
from benchdb.storage import schema
from tests.made_up import bond_tests, scores, start, store, wait_for, write_plugin
from tests.operations.test_faults import WAITS_AT_THE_GATE


def ticks(cron, after, zone="UTC", count=3):
    trigger, now = make_trigger(cron, None, zone), datetime.fromisoformat(after)
    times = [trigger.get_next_fire_time(None, now)]
    while len(times) < count:
        times.append(trigger.get_next_fire_time(times[-1], now))
    return [f"{tick.astimezone(trigger.timezone):%a %d %H:%M}" for tick in times]


@pytest.mark.parametrize(
    ("cron", "expected"),
    [
        ("0 2 * * 0", ["Sun 04 02:00", "Sun 11 02:00", "Sun 18 02:00"]),
        ("0 2 * * 7", ["Sun 04 02:00", "Sun 11 02:00", "Sun 18 02:00"]),
        ("0 2 * * 1-5", ["Thu 01 02:00", "Fri 02 02:00", "Mon 05 02:00"]),
        ("0 2 * * */3", ["Sat 03 02:00", "Sun 04 02:00", "Wed 07 02:00"]),
        ("0 2 3 * mon", ["Sat 03 02:00", "Mon 05 02:00", "Mon 12 02:00"]),
        ("@weekly", ["Sun 04 00:00", "Sun 11 00:00", "Sun 18 00:00"]),
    ],
)
def test_cron_fields_mean_what_they_do_in_crontab(cron, expected):
    assert ticks(cron, "2026-01-01T00:00:01Z") == expected


def test_a_nightly_tick_falls_once_on_the_nights_that_clocks_change():
    spring = ticks("30 2 * * *", "2026-03-28T00:00Z", "Europe/Berlin")
    autumn = ticks("30 2 * * *", "2026-10-24T00:00Z", "Europe/Berlin")
    assert spring == ["Sat 28 02:30", "Sun 29 03:00", "Mon 30 02:30"]
    assert autumn == ["Sat 24 02:30", "Sun 25 02:30", "Mon 26 02:30"]


def test_intervals_add_up():
    assert make_trigger(None, "1h30m", None).interval == timedelta(minutes=90)


@pytest.mark.parametrize(
    "arguments",
    [
        (None, None, None),
        ("0 2 * * *", "15m", None),
        ("0 2 * *", None, None),
        ("0 0 2 * * *", None, None),
        ("61 2 * * *", None, None),
        ("0 2 30 2 *", None, None),
        (None, "15", None),
        (None, "0m", None),
        (None, "1.5h", None),
        ("0 2 * * *", None, "Mars/Olympus"),
    ],
)
def test_a_schedule_that_makes_no_sense_is_refused(arguments):
    with pytest.raises(UsageError):
        make_trigger(*arguments)


@pytest.mark.slow
def test_ticks_missed_during_a_long_one_collapse_into_one(file_db, monkeypatch):
    first = datetime.now(UTC) + timedelta(seconds=1)
    times = [first + timedelta(seconds=n / 20) for n in range(5)] + [first + timedelta(days=1)]

    class FiveTimesSoon(BaseTrigger):
        timezone = UTC

        def get_next_fire_time(self, last, now):
            return next(time for time in times if not last or time > last)

    stop, done = threading.Event(), []

    def tick(*_):
        if not done:
            wait_for(lambda: datetime.now(UTC) > times[4] + timedelta(seconds=1.5))
            threading.Timer(2, stop.set).start()
        done.append(True)

    monkeypatch.setattr(worker, "_tick", tick)
    worker.run_schedule(file_db.url, FiveTimesSoon(), stop=stop)
    assert len(done) == 2


def test_a_tick_missed_while_no_worker_ran_is_made_up_at_the_start(db):
    yearly = make_trigger("@yearly", None, "UTC")
    assert not worker._starts_with_a_tick(db, yearly)
    score(db, Registry(), trigger="schedule")
    assert not worker._starts_with_a_tick(db, yearly)
    with db.write() as connection:
        connection.execute(schema.runs.update().values(started_at=datetime(2020, 6, 1)))
    assert worker._starts_with_a_tick(db, yearly)


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_the_worker_follows_the_disk_outlives_failures_and_stops_cleanly(db, tmp_path):
    store(db, bond_tests(2))
    plugin, inbox, log = write_plugin(tmp_path), tmp_path / "inbox", tmp_path / "log"
    inbox.mkdir()
    options = ("--every=1s", "--model=mine", "--plugin", plugin, "--inbox", inbox, "--settle=0")

    def logged(text):
        seen = log.read_text().count(text)
        wait_for(lambda: log.read_text().count(text) > seen)

    def hide_database(hidden):
        names = (schema.VERSION_TABLE, "hidden")[:: 1 if hidden else -1]
        with db.write() as connection:
            connection.exec_driver_sql("ALTER TABLE {} RENAME TO {}".format(*names))

    with log.open("w") as stream, start(db.url, "schedule", *options, stderr=stream) as process:
        try:
            logged("Tick finished")
            hide_database(True)
            logged("Tick failed")
            write_plugin(tmp_path, body="return x.bond_length_mm")
            bond_tests(4)[3:].to_csv(tmp_path / "made-up.csv", index=False)
            (tmp_path / "made-up.csv").rename(inbox / "made-up.csv")
            hide_database(False)
            wait_for(lambda: scores(db, "mine")["predicted"].get("S3") == 103)
            process.send_signal(signal.SIGTERM)
            assert process.wait(60) == 0
        finally:
            process.kill()
    assert "Traceback" not in log.read_text()
    assert set(list_runs(db)["trigger"]) == {"schedule"}


@pytest.mark.slow
def test_a_tick_ends_with_a_scheduler_that_is_killed(file_db, tmp_path):
    """Windows ends a task so, with no signal that could be passed on."""
    store(file_db, bond_tests(2))
    plugin = write_plugin(tmp_path, body=WAITS_AT_THE_GATE)
    options = ("--every=1h", "--model=mine", "--plugin", plugin)
    with start(file_db.url, "schedule", *options) as process:
        try:
            wait_for((tmp_path / "started").exists)
        finally:
            process.kill()
    wait_for(lambda: list_runs(file_db)["status"][0] == "interrupted", seconds=30)
    assert list_runs(file_db)["duration_s"].notna().all()  # it recorded its own end

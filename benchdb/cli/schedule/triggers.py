"""When the ticks fall."""

import re
from datetime import UTC, datetime, timedelta, tzinfo
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from apscheduler.triggers.base import BaseTrigger
from apscheduler.triggers.interval import IntervalTrigger
from cronsim import CronSim, CronSimError
from tzlocal import get_localzone

from benchdb.errors import UsageError

_MACROS = {
    "@hourly": "0 * * * *",
    "@daily": "0 0 * * *",
    "@midnight": "0 0 * * *",
    "@weekly": "0 0 * * 0",
    "@monthly": "0 0 1 * *",
    "@yearly": "0 0 1 1 *",
    "@annually": "0 0 1 1 *",
}
_SECONDS = {"s": 1, "m": 60, "h": 3600, "d": 86_400}


class Crontab(BaseTrigger):  # type: ignore[misc]
    """Five fields with crontab's meaning.

    APScheduler's own cron trigger counts weekdays from Monday, and wants both the day of the month
    and the weekday to match where cron wants either.
    """

    def __init__(self, expression: str, zone: tzinfo) -> None:
        self.expression = _MACROS.get(expression.strip().lower(), expression)
        self.timezone = zone
        if len(self.expression.split()) != 5:
            raise UsageError(
                f"--cron takes minute, hour, day, month and weekday, not {expression!r}."
            )
        try:
            fires = self.get_next_fire_time(None, datetime.now(UTC))
        except CronSimError as error:
            raise UsageError(f"--cron {expression!r} cannot be read: {error}.") from None
        if fires is None:
            raise UsageError(f"--cron {expression!r} never comes round.")

    def get_next_fire_time(
        self, previous_fire_time: datetime | None, now: datetime
    ) -> datetime | None:
        after = previous_fire_time or now
        # In UTC: two times of one zone compare by the wall clock, which repeats an hour a year.
        times = CronSim(self.expression, after.astimezone(self.timezone))
        return next((time.astimezone(UTC) for time in times if time.astimezone(UTC) > after), None)

    def __str__(self) -> str:
        return f'at "{self.expression}" in {self.timezone}'


def make_trigger(cron: str | None, every: str | None, timezone: str | None) -> BaseTrigger:
    """The trigger for one of a cron expression and an interval such as 15m or 1h30m."""
    if (cron is None) == (every is None):
        raise UsageError("Give either --cron or --every.")
    try:
        zone = ZoneInfo(timezone) if timezone else get_localzone()
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise UsageError(
            f"Unknown time zone {timezone or 'on this machine'}: give one such as Europe/Lisbon."
        ) from None
    if cron is not None:
        return Crontab(cron, zone)
    return IntervalTrigger(seconds=_interval(every or "").total_seconds(), timezone=zone)


def _interval(text: str) -> timedelta:
    compact = text.replace(" ", "").lower()
    parts = (
        re.findall(r"(\d+)([smhd])", compact) if re.fullmatch(r"(\d{1,6}[smhd])+", compact) else []
    )
    seconds = sum(int(number) * _SECONDS[unit] for number, unit in parts)
    if not seconds:
        raise UsageError(f"--every takes a time such as 30s, 15m, 2h or 1d, not {text!r}.")
    return timedelta(seconds=seconds)

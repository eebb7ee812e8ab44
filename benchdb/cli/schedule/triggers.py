"""Parse --cron and --every into triggers, which give the times of scheduled scoring."""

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
    """A trigger for a five-field cron expression, read as crontab reads it.

    APScheduler's own cron trigger differs in two ways. It counts weekdays from Monday, and it needs
    both the day of the month and the weekday to match, where cron needs only one of them.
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
        """Return the first scheduled time after the previous one, or else after now, in UTC."""
        after = previous_fire_time or now
        # Compare in UTC, because local time repeats an hour when summer time ends.
        times = CronSim(self.expression, after.astimezone(self.timezone))
        return next((time.astimezone(UTC) for time in times if time.astimezone(UTC) > after), None)

    def __str__(self) -> str:
        return f'at "{self.expression}" in {self.timezone}'


def make_trigger(cron: str | None, every: str | None, timezone: str | None) -> BaseTrigger:
    """Return the trigger for either a cron expression or an interval.

    Args:
        cron: Five crontab fields, or a macro such as "@daily".
        every: An interval, such as "15m" or "1h30m".
        timezone: A name such as "Europe/Lisbon". The default is this computer's time zone.
    """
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

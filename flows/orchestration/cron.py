"""Has Prefect run a site's cron line as a crontab would, since the two dialects differ."""

import asyncio
from datetime import UTC, datetime
from itertools import islice

from cronsim import CronSim
from prefect.schedules import Cron, Schedule
from prefect.server.schemas.schedules import CronSchedule

from wearout.transforms.core.errors import InputError
from wearout.transforms.settings.site import SETTINGS_FILE, Settings

_FROM = datetime(2001, 1, 1, 0, 0, 1, tzinfo=UTC)
_COMPARED = 100


def prefect_schedule(settings: Settings) -> Schedule:
    """A crontab wants either the day or the weekday to match, but both if one begins with `*`."""
    cron = settings.schedule.cron
    lines = [cron, " ".join(["0", "0", *cron.split()[2:]])]  # The second looks further ahead.
    for day_or in (True, False):
        if all(_agree(line, day_or) for line in lines):
            return Cron(cron, timezone=settings.site.timezone, day_or=day_or)
    raise InputError(
        f"{SETTINGS_FILE}, schedule.cron",
        f'Prefect cannot run "{cron}" as a crontab would.',
        'Write it with numbers, ranges and lists, like "0 6 2-31 * *". A spare tick does no harm.',
    )


def next_run(settings: Settings) -> str:
    """By Prefect's own reckoning."""
    schedule = prefect_schedule(settings)
    (date,) = _dates(settings.schedule.cron, schedule.day_or, settings.site.timezone, datetime.now(UTC), 1)
    return f"{date:%Y-%m-%d %H:%M} {settings.site.timezone}"


def _agree(line: str, day_or: bool) -> bool:
    expected = list(islice(CronSim(line, _FROM), _COMPARED))
    try:
        return _dates(line, day_or, "UTC", _FROM, len(expected)) == expected
    except ValueError:
        return False


def _dates(line: str, day_or: bool, zone: str, start: datetime, count: int) -> list[datetime]:
    return list(asyncio.run(CronSchedule(cron=line, timezone=zone, day_or=day_or).get_dates(count, start)))

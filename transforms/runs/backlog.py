"""Finds the months that are due. The archive decides, not the scheduler, so an outage loses none."""

from collections.abc import Mapping
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

from wearout.transforms.core.localtime import month_number, period_name
from wearout.transforms.settings.site import Settings


def months_to_run(settings: Settings, is_final: Mapping[str, bool], now: datetime) -> list[str] | None:
    """The closed months with no final run, and the last few that have one, oldest first.

    `is_final` says, for each month in the archive, that its latest revision is not provisional. None means
    that nothing says where to begin, so the log's latest complete month must.
    """
    today, until = now.astimezone(ZoneInfo(settings.site.timezone)).date(), settings.site.observed_until
    open_from = min(today, until + timedelta(days=1)) if until else today
    if not (first := settings.schedule.first_period or min(is_final, default=None)):
        return None
    closed = [period_name(month) for month in range(month_number(first), month_number(f"{open_from:%Y-%m}"))]
    sealed = [period for period in closed if is_final.get(period)]
    settled = set(sealed[: max(len(sealed) - settings.schedule.revise_months, 0)])
    return [period for period in closed if period not in settled]

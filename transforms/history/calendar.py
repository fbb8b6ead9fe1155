"""Turns shifts and holidays into the spans of scheduled time."""

import numpy as np

from wearout.transforms.core.errors import InputError
from wearout.transforms.core.localtime import DAY, HOUR, day_of, to_instants, wall_of
from wearout.transforms.history.spans import Spans
from wearout.transforms.ingest.window import Window
from wearout.transforms.settings.section import WEEKDAYS
from wearout.transforms.settings.site import SETTINGS_FILE, Calendar, Shift

_ROUND_THE_CLOCK = Shift(days=WEEKDAYS, start="0:00", end="24:00")


def scheduled_time(calendar: Calendar, window: Window) -> Spans:
    if not calendar.shifts and not calendar.holidays:
        return Spans(np.array([window.start]), np.array([window.cutoff]))
    first, last = (wall_of(day_of(edge, window.timezone)) for edge in (window.start, window.cutoff))
    days = np.setdiff1d(np.arange(first - DAY, last + DAY, DAY), [wall_of(day) for day in calendar.holidays])
    weekday = (days // DAY + 3) % 7  # 1 January 1970 was a Thursday.
    starts, ends = [], []
    for shift in calendar.shifts or (_ROUND_THE_CLOCK,):
        begins, finishes = _seconds(shift.start), _seconds(shift.end)
        worked = days[np.isin(weekday, [WEEKDAYS.index(day) for day in shift.days])]
        starts.append(worked + begins)
        ends.append(worked + finishes + DAY * (finishes <= begins))
    edges = (to_instants(np.concatenate(wall), window.timezone)[0] for wall in (starts, ends))
    spans = Spans.union(*(np.clip(each, window.start, window.cutoff).astype(np.int64) for each in edges))
    if not (is_worked := spans.ends > spans.starts).any():
        raise InputError(
            f"{SETTINGS_FILE}, calendar",
            "no shift falls in the time that the log covers.",
            "Check its days and holidays.",
        )
    return Spans(spans.starts[is_worked], spans.ends[is_worked])


def _seconds(clock: str) -> int:
    hours, minutes = clock.split(":")
    return int(hours) * HOUR + int(minutes) * 60

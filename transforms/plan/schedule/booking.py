"""Book a day for each job of each routine. The first to book gets the day nearest its target."""

from bisect import bisect_left, bisect_right, insort
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import count
from math import ceil, inf, isnan, nan
from typing import NamedTuple

import pandas as pd

from wearout.transforms.plan.days import add_months, week_of
from wearout.transforms.plan.programme.routines import Routine
from wearout.transforms.plan.schedule.crew import Crew

_EARLY_TO_JOIN, _EARLY_AT_MOST, _LEEWAY = 0.15, 0.25, 0.1
"""As shares of the interval."""
_BACKLOG_DAYS = 27
_LATEST_DAYS = 365
_BUSY_DAY, _FEWEST_STOPS_A_DAY = 1.5, 2


class Job(NamedTuple):
    routine: int
    target: int
    day: float
    """NaN if it does not fit."""
    reason: str


def book(routines: pd.DataFrame, crew: Crew) -> list[Job]:
    """Frequent jobs go first, so that rarer ones, which have more slack, can join their stops.

    If the crew's hours then run short, the order is by what a job loses by moving instead.
    """
    worst_first = routines.sort_values(
        ["is_statutory", "is_grave", "loss_by_moving"], ascending=False, kind="stable"
    )
    frequent_first = worst_first.sort_values(["is_statutory", "days"], ascending=[False, True], kind="stable")
    jobs: list[Job] = []
    diary = _Calendar(crew, routines)
    for routine in frequent_first.itertuples():
        jobs += diary.book(routine)
        if diary.is_short:
            diary = _Calendar(crew, routines)
            return [job for each in worst_first.itertuples() for job in diary.book(each)]
    return jobs


class _Calendar:
    """The weekly hours, the crew's and each trade's, are a limit.

    A day's share of them, and of the stops, is only a wish.
    """

    def __init__(self, crew: Crew, routines: pd.DataFrame) -> None:
        self._crew, self.is_short = crew, False
        stops_a_day = (1 / routines["days"]).sum() * 7 / crew.days_a_week
        self._most_stops = max(_FEWEST_STOPS_A_DAY, ceil(_BUSY_DAY * stops_a_day))
        self._daily_hours = crew.weekly_hours / crew.days_a_week
        self._week_hours: dict[int, float] = defaultdict(float)
        self._trade_hours: dict[tuple[str, int], float] = defaultdict(float)
        self._trade = ""
        """That of the routine being booked."""
        self._day_hours: dict[int, float] = defaultdict(float)
        self._day_stops: dict[int, int] = defaultdict(int)
        self._stops: dict[str, list[int]] = defaultdict(list)

    def book(self, routine: Routine) -> Iterator[Job]:
        """Book its jobs through the horizon, and the first however far off, until its item retires."""
        crew, stops = self._crew, self._stops[routine.asset]
        self._trade = routine.trade_key
        hours = 0.0 if isnan(routine.crew_hours) else routine.crew_hours
        dates = _fixed_dates(routine, crew.start) if routine.is_fixed else None
        target, last = next(dates) if dates else routine.target, crew.start - 1
        while target < routine.retired:
            day, reason = self._find(routine, target, last + 1, hours)
            if day is None:
                yield Job(routine.Index, target, nan, reason)
                last = max(target, crew.start)
            else:
                yield Job(routine.Index, target, day, "overdue" if target < crew.start else reason)
                if hours:
                    self._week_hours[week_of(day)] += hours
                    self._trade_hours[self._trade, week_of(day)] += hours
                    self._day_hours[day] += hours
                if reason != "grouped" and not _between(stops, day, day):
                    insort(stops, day)
                    self._day_stops[day] += 1
                last = day
            # In a fixed plan, a job that is done after the next falls due stands for both.
            target = next(each for each in dates if each > last) if dates else last + routine.days
            if target >= crew.end:
                return

    def _find(self, routine: Routine, target: int, first: int, hours: float) -> tuple[int | None, str]:
        """Find a day from `first` on: in a shutdown, in its asset's stop, a quiet one, or any with room."""
        crew, days = self._crew, routine.days
        if hours > min(crew.weekly_hours, crew.trade_hours.get(self._trade, inf)):
            return None, "too_long"
        aim, is_overdue = max(target, crew.start), target <= crew.start
        # Weeks past the horizon look empty only because their own jobs are not booked.
        slack = min(days - 1, _LATEST_DAYS, crew.end - 1 - aim if aim < crew.end else days)
        leeway = min(days // 4, _BACKLOG_DAYS) if is_overdue else int(_LEEWAY * days)
        until = aim if routine.is_statutory or routine.is_grave else aim + min(leeway, slack)

        shutdown, earliest = crew.shutdown_days(routine.asset), max(aim - int(_EARLY_AT_MOST * days), first)
        if shutdown and (day := self._join(_between(shutdown, earliest, until), aim, hours)) is not None:
            return day, "shutdown"
        stops = _between(self._stops[routine.asset], max(aim - int(_EARLY_TO_JOIN * days), first), until)
        if stops and (day := self._join(stops, aim, hours)) is not None:
            return day, "grouped"
        day, reason = self._nearest(aim, max(aim - leeway, first), until, hours, not routine.is_group)
        if day is not None:
            return day, reason
        if routine.is_statutory and not is_overdue:
            return self._nearest(aim, max(aim - _LATEST_DAYS, first), aim, hours, False)
        latest = max(aim + slack, next(day for day in count(aim) if crew.works(day)))
        return self._nearest(aim, max(min(earliest, aim - 1), first), latest, hours, False)

    def _join(self, days: list[int], aim: int, hours: float) -> int | None:
        days.sort(key=lambda day: abs(day - aim))
        for day in days:
            if self._fits(day, hours):
                return day
        return None

    def _nearest(
        self, aim: int, since: int, until: int, hours: float, must_be_quiet: bool
    ) -> tuple[int | None, str]:
        """Find the working day nearest `aim` that has room, and the weightiest reason why it is not `aim`."""
        reason = "on_target"
        for offset in _by_distance(aim - since, until - aim):
            if not self._crew.works(day := aim + offset):
                reason = "working_day" if reason == "on_target" else reason
            elif not self._fits(day, hours):
                reason = "crew_hours"
            elif must_be_quiet and not self._is_quiet(day, hours):
                reason = reason if reason == "crew_hours" else "levelled"
            else:
                return day, reason
        return None, "no_room"

    def _is_quiet(self, day: int, hours: float) -> bool:
        booked = self._day_hours[day]
        return self._day_stops[day] < self._most_stops and (not booked or booked + hours <= self._daily_hours)

    def _fits(self, day: int, hours: float) -> bool:
        crew = self._crew
        if crew.weekly_hours == inf and self._trade not in crew.trade_hours:
            return True
        week = week_of(day)
        used = max(
            (self._week_hours[week] + hours) / crew.weekly_hours,
            (self._trade_hours[self._trade, week] + hours) / crew.trade_hours.get(self._trade, inf),
        )
        fits = used <= crew.share_worked(week) + 1e-9
        self.is_short |= not fits
        return fits


def _between(days: list[int], first: int, last: int) -> list[int]:
    return days[bisect_left(days, first) : bisect_right(days, last)]


@cache
def _by_distance(early: int, late: int) -> tuple[int, ...]:
    """List the offsets from the nearest out. The earlier of two that tie comes first."""
    return tuple(sorted(range(-early, late + 1), key=abs))


def _fixed_dates(routine: Routine, start: int) -> Iterator[int]:
    """Yield a fixed plan's dates. Each counts from the anchor, so that a month's last day stays the last.

    Of those that are past, only the last.
    """
    months, anchor = routine.months, routine.anchor
    steps = count(max((max(routine.target, start) - anchor) // (31 * months or routine.days) - 1, 0))
    dates = (add_months(anchor, nth * months) if months else anchor + nth * routine.days for nth in steps)
    past = None
    for day in dates:
        if day >= max(start, routine.target):
            if past is not None and day - start > routine.days // 2:
                yield past
            yield day
            break
        past = day if day >= routine.target else None
    yield from dates

"""Which month a run is for, and where its figures stop."""

import re
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Literal

import numpy as np

from wearout.transforms.core.arrays import Floats, Ints
from wearout.transforms.core.errors import InputError
from wearout.transforms.core.localtime import (
    DAY,
    day_of,
    midnight,
    month_number,
    month_of,
    month_start,
    month_starts,
    months_of,
    period_name,
)
from wearout.transforms.ingest.notes import Doubt, Message, Option, UndecidedError
from wearout.transforms.settings.site import SETTINGS_FILE, Settings

Provisional = Literal["month_not_over", "log_stops_early", "observed_until", "gap", "few_rows", "overlap"]
"""The last three are holds: the cut-off is the month's end, but its rows are in doubt."""

_YEAR = 365 * DAY
_EVENTS_TO_JUDGE_SILENCE = 10
_EVENTS_TO_KNOW_GAPS = 20
_EVENTS_TO_JUDGE_STRAYS = 10
_MOST_STRAYS = 5


@dataclass(frozen=True)
class Window:
    """From `start` up to but not including `cutoff`, both as instants."""

    period: str
    timezone: str
    start: int
    cutoff: int
    provisional: Provisional | None = None
    """Why the cut-off comes before the period's end."""
    joins_cut_stops: bool = True
    """False to count as release 0.1 did, for which a failure that is cut at a change of shift was two."""

    @property
    def months(self) -> Ints:
        first, last = months_of(np.array([self.start, self.cutoff - 1.0]), self.timezone)
        return np.arange(first, last + 1)

    @property
    def edges(self) -> Ints:
        """Where each of the months begins, and where the last ends."""
        starts = month_starts(self.months, self.timezone)
        return np.append(np.maximum(starts, self.start), self.cutoff)

    @property
    def part_months(self) -> Ints:
        """The first and the last month, where the window has only a part of them."""
        whole = np.diff(month_starts(np.append(self.months, self.months[-1] + 1), self.timezone))
        return self.months[np.diff(self.edges) < whole]

    def since(self, months: int) -> int:
        """The instant at which the last so many months, the period included, begin."""
        first = month_start(month_number(self.period) - months + 1, self.timezone)
        return min(max(first, self.start), self.cutoff)


def check_period(period: str, flag: str = "--period") -> None:
    if not re.fullmatch(r"(19|2[01])[0-9]{2}-(0[1-9]|1[0-2])", period):
        raise InputError(flag, f'"{period}" is no month.', "Write it like 2025-03.")


def choose_window(log: "Reach", first_event: float | None, settings: Settings, period: str | None) -> Window:
    zone = settings.site.timezone
    month = month_number(period) if period else log.last_month
    if settings.site.observed_from:
        start = midnight(settings.site.observed_from, zone)
    else:
        start = month_start(
            min(month, log.last_month) if first_event is None else month_of(first_event, zone), zone
        )
        start = log.first_day(start)
    if not period and log.cutoff(month)[1] and month > month_of(start, zone):
        month -= 1
    cutoff, provisional = log.cutoff(month)

    name, begins = period_name(month), month_start(month, zone)
    if begins >= log.now:
        raise InputError("--period", f"{name} has no full day yet.", "Choose an earlier month.")
    if cutoff <= start:
        cause = f"the log is observed from {day_of(start, zone)}, and {name} is cut off before that."
        remedy = "Choose a later month, or check observed_from and observed_until under [site]."
        raise InputError("--period" if period else SETTINGS_FILE, cause, remedy)
    if begins - log.end(month) > (limit := settings.guards.max_silent_days) * DAY:
        cause = f"the log ends on {day_of(log.end(month) - 1, zone)}, over {limit} days before {name}."
        remedy = "Add a newer export, say that nothing has stopped since, or raise max_silent_days."
        doubt = _silence_doubt(log.end(month), month, zone)
        raise UndecidedError(", ".join(source.path for source in settings.sources), cause, remedy, doubt)
    return Window(name, zone, start, cutoff, provisional)


def _silence_doubt(end: int, month: int, zone: str) -> Doubt:
    silent = [period_name(each) for each in range(month_of(end - 1, zone), month + 1)]
    text = Message(
        "The log ends on {day}. Has nothing stopped since, up to the end of {month}?",
        day=str(day_of(end - 1, zone)),
        month=silent[-1],
    )
    quiet = Option(
        "quiet", Message("It was quiet, or no more rows will come"), site={"exports.quiet_months": silent}
    )
    return Doubt("silent_log", text, [quiet])


class Reach:
    """How far the logs reach."""

    def __init__(self, starts: Floats, settings: Settings, today: date) -> None:
        """`starts` are those of all dated rows: even one that is left out shows that the log was kept."""
        site = settings.site
        self._quiet = {month_number(period) for period in settings.exports.quiet_months}
        self._zone, self.now = site.timezone, midnight(today, site.timezone)
        until = site.observed_until
        self._until = midnight(until + timedelta(days=1), self._zone) if until else None
        self._past = np.sort(starts[starts < self.now + DAY])
        if not len(self._past) and self._until is None:
            cause = "the logs have no dated event" + (" before today." if len(starts) else ".")
            remedy = "Set observed_until, such as 2025-03-31, under [site], or check date_order."
            raise InputError(SETTINGS_FILE, cause, remedy)
        self._sound = len(_without_strays(self._past))
        last = self._past[self._sound - 1] if self._until is None else self._until - 1
        last = max([last, *(month_start(month, self._zone) for month in self._quiet if until is None)])
        self.last_month = month_of(min(last, self.now - 1), self._zone)

    def first_day(self, month_begins: int) -> int:
        """The start of the log's first day, if it begins late in its first month; else that month's."""
        starts = self._past[: self._sound]
        # Seen backwards in time, a log that begins late is one that stops early.
        if len(starts) and _stops_early(-starts[::-1], -month_begins):
            return midnight(day_of(starts[0], self._zone), self._zone)
        return month_begins

    def end(self, month: int) -> int:
        """The end of the last day that the log is known to cover."""
        if self._until is not None and month not in self._quiet:
            return self._until
        ends = [month_start(each + 1, self._zone) for each in self._quiet if each <= month]
        if len(starts := self._starts(month)):
            ends.append(midnight(day_of(starts[-1], self._zone) + timedelta(days=1), self._zone))
        return max(ends)

    def cutoff(self, month: int) -> tuple[int, Provisional | None]:
        month_end = month_start(month + 1, self._zone)
        limits: list[tuple[int, Provisional | None]] = [(month_end, None), (self.now, "month_not_over")]
        if self._until is not None:
            limits.append((self.end(month), "observed_until"))
        elif _stops_early(self._starts(month), min(month_end, self.now)):
            limits.append((self.end(month), "log_stops_early"))
        return min(limits, key=lambda limit: limit[0])

    def _starts(self, month: int) -> Floats:
        """Stray rows count only for a month that has been asked for and holds them, or comes after."""
        before_end = int(np.searchsorted(self._past, month_start(month + 1, self._zone)))
        return self._past[: max(self._sound, before_end)]


def _last_year(starts: Floats) -> Floats:
    return starts[np.searchsorted(starts, starts[-1] - _YEAR) :]


def _without_strays(starts: Floats) -> Floats:
    """A few last rows after a long silence are more likely slips or bookings than the log going on."""
    for strays in range(min(_MOST_STRAYS, len(starts) - 1), 0, -1):
        year = _last_year(starts[:-strays])
        silence = starts[-strays] - year[-1]
        if len(year) >= _EVENTS_TO_JUDGE_STRAYS and silence > max(31 * DAY, 2 * np.diff(year).max()):
            return starts[:-strays]
    return starts


def _stops_early(starts: Floats, end: int) -> bool:
    return bool(end - starts[-1] > usual_silence(starts))


def usual_silence(starts: Floats) -> float:
    """Return the longest silence after these starts that the log's pace explains, in seconds.

    One long gap, such as a shutdown or an old stop that was still open, does not make a silence usual.
    """
    year = _last_year(starts)
    if len(year) < _EVENTS_TO_JUDGE_SILENCE:
        return np.inf
    gaps = np.diff(year)
    between_days = gaps[np.diff(year // DAY) > 0]
    usual = min(gaps.max(), 2.5 * np.quantile(between_days, 0.9)) if len(between_days) else 0
    usual = max(usual, np.partition(gaps, -2)[-2])
    if len(year) < _EVENTS_TO_KNOW_GAPS:
        usual = 3 * gaps.max()
    return max(2 * DAY, usual)

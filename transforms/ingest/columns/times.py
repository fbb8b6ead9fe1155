"""Which columns say when a stop began and ended. Headers tell the side, and values tell date from clock."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from wearout.transforms.core.errors import UnsettledError
from wearout.transforms.core.localtime import DAY
from wearout.transforms.ingest import vocabulary
from wearout.transforms.ingest.columns.headers import EXACT, TIME_WORDS
from wearout.transforms.ingest.layout.grid import Field, Roles
from wearout.transforms.ingest.values.clocks import Clocks
from wearout.transforms.ingest.values.dates import Dates

Side = Literal["start", "end"] | None


@dataclass(frozen=True)
class _Time:
    fields: list[Field]
    side: Side
    is_paperwork: bool = False
    """It dates the order's opening or closing, which is not quite the stop."""
    score: int = 30

    @property
    def position(self) -> int:
        return self.fields[-1].position


def guess_times(file: str, fields: list[Field], given: Roles, has_duration: bool) -> Roles:
    """`start` and `end`, where they are not given and can be found."""
    dates = _weigh([field for field in fields if _holds_dates(field)])
    dates += _split_date(fields) if not any(date.side != "end" and date.score >= 30 for date in dates) else []
    dated = {field for date in dates for field in date.fields}
    clocks = _weigh(_clock_fields([field for field in fields if field not in dated], has_duration))
    dates, clocks = (_stop_before_start(_pair_unnamed(times)) for times in (dates, clocks))

    found = {}
    if "start" not in given:
        starts = [date for date in dates if date.side != "end"]
        starts = [date for date in starts if date.score > 0] or (starts if len(dates) == 1 else [])
        if start := _best(file, "start", starts):
            found["start"] = start.fields + _clock_for(start, "start", clocks)
    if "end" not in given:
        has_start = bool(found.get("start") or given.get("start"))
        # An order may be closed weeks after the machine runs again, so a logged duration is the better
        # witness.
        ends = [
            date
            for date in dates
            if date.side == "end"
            and date.score > 10
            and not (date.is_paperwork and has_duration and has_start)
        ]
        free = [clock for clock in clocks if clock.fields[0] not in found.get("start", [])]
        if end := _best(file, "end", ends):
            found["end"] = end.fields + _clock_for(end, "end", free)
        elif has_start and (
            end := _best(file, "end", [c for c in free if c.side == "end" and c.score >= 50])
        ):
            found["end"] = end.fields
    return found


def _holds_dates(field: Field) -> bool:
    if field.profile.is_date:
        return True
    header = field.header
    return (
        header.has(*TIME_WORDS)
        and field.profile.could_be_date
        and not header.score("duration") > EXACT - 30
        and not header.score("cost")
    )


def _clock_fields(fields: list[Field], has_duration: bool) -> list[Field]:
    def is_clock(field: Field) -> bool:
        header, profile = field.header, field.profile
        if header.score("duration") >= EXACT - 15 or (header.unit == "minutes" and not profile.is_clock):
            return False
        if header.has("start", "end", "either", "opened", "closed"):
            return profile.could_be_clock and (profile.is_clock or not header.has("number", "other"))
        if header.has("moment") and len(header.core) == 1 and not header.has("day"):
            return profile.is_clock or (profile.could_be_clock and has_duration)
        return profile.is_clock and not header.score("duration") and not header.has("other")

    clocks = [field for field in fields if is_clock(field)]
    # "Down time" is a duration, unless it stands with "Up time" and nothing else is the start. So for "Stop
    # time".
    if len(clocks) == 1 and clocks[0].header.has("end", "start"):
        partners = [
            f
            for f in fields
            if f not in clocks
            and f.profile.is_clock
            and f.header.has("start", "either")
            and not f.header.unit
        ]
        clocks += partners[:1]
    return sorted(clocks, key=lambda field: field.position)


def _weigh(fields: list[Field]) -> list[_Time]:
    has_start = any(field.header.has("start") and not field.header.has("end", "either") for field in fields)
    times = []
    for field in fields:
        header = field.header
        side: Side = None
        if header.has("end") or (header.has("either") and has_start and not header.has("start")):
            side = "end"
        elif header.has("start", "either"):
            side = "start"
        is_paperwork = not side and header.has("opened", "closed")
        score = 50 if side else 25 if is_paperwork else 30 if header.has("moment") else 20
        if is_paperwork:
            side = "end" if header.has("closed") else "start"
        score += 20 * header.has("event") - 40 * header.has("unreal") - 8 * (field.profile.filled_share < 0.5)
        times.append(_Time([field], side, is_paperwork, score + 4 * field.profile.has_time_of_day))
    return times


def _pair_unnamed(times: list[_Time]) -> list[_Time]:
    """Two columns of times whose headers say nothing are a start and an end, in that order."""
    if len(times) == 2 and not any(time.side for time in times) and times[0].score == times[1].score > 0:
        return [_Time(times[0].fields, "start", score=50), _Time(times[1].fields, "end", score=50)]
    return times


def _stop_before_start(times: list[_Time]) -> list[_Time]:
    """Beside "Start", "Stop" ends the downtime, or begins it if what starts is the machine.

    The values tell.
    """
    stop = next((time for time in times if time.side == "end" and time.fields[0].header.has("either")), None)
    start = next((time for time in times if time.side == "start" and not time.is_paperwork), None)
    if not stop or not start or stop.fields[0].header.has("end"):
        return times
    stopped, started = (time.fields[0].cells.slice(0, 1000) for time in (stop, start))
    if stop.fields[0].profile.is_date:
        first, second = Dates(started), Dates(stopped)
        order = min(("dmy", "mdy"), key=lambda each: np.isnan(first.midnights(each)).sum())
        spans = second.midnights(order) - first.midnights(order) + np.nan_to_num(second.clock - first.clock)
    else:
        spans = (Clocks(stopped).seconds - Clocks(started).seconds + DAY / 2) % DAY - DAY / 2
    if (spans < 0).sum() <= 4 * (spans > 0).sum():
        return times
    return [
        replace(time, side="start") if time is stop else replace(time, side="end") if time is start else time
        for time in times
    ]


def _split_date(fields: list[Field]) -> list[_Time]:
    month_names = frozenset(vocabulary.months())
    parts = []
    for part in ("day", "month", "year"):
        fitting = (
            f
            for f in fields
            if f.header.has(part) and (f.profile.is_number or f.profile.share_in(month_names) > 0.5)
        )
        if (field := next(fitting, None)) is None or field in parts:
            return []
        parts.append(field)
    return [_Time(parts, None)]


def _best(file: str, role: str, times: list[_Time]) -> _Time | None:
    ranked = sorted(times, key=lambda time: -time.score)
    if len(ranked) > 1 and ranked[0].score == ranked[1].score:
        first, second = ranked[0].fields[0], ranked[1].fields[0]
        if not first.cells.equals(second.cells):
            raise too_close(file, role, first, second)
    return ranked[0] if ranked else None


def too_close(file: str, role: str, first: Field, second: Field) -> UnsettledError:
    cause = f'either "{first.name}" or "{second.name}" could be the {role}.'
    return UnsettledError(
        file,
        cause,
        f'Set {role} = "{first.name}" or "{second.name}" under [sources.columns] in wearout.toml.',
    )


def _clock_for(date: _Time, side: Side, clocks: list[_Time]) -> list[Field]:
    if date.fields[0].profile.has_time_of_day:
        return []

    def belongs(clock: _Time) -> bool:
        if clock.side is None:
            return clock.position == date.position + 1 or (side == "start" and len(clocks) == 1)
        is_stop_date = date.side is not None and not date.is_paperwork
        return (
            clock.side == side
            and not (clock.is_paperwork and is_stop_date)
            and clock.score >= min(date.score, 20)
        )

    def fit(clock: _Time) -> tuple[int, int]:
        return clock.score if date.side is None else -abs(clock.score - date.score), -abs(
            clock.position - date.position - 1
        )

    return max(filter(belongs, clocks), key=fit, default=_Time([], None)).fields

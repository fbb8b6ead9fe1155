"""Logged starts, ends and durations in; when each stop began and ended out, or why that is unknown."""

import numpy as np
import pandas as pd

from wearout.transforms.arrays import Bools, Floats
from wearout.transforms.ingest.reasons import first_reason
from wearout.transforms.localtime import DAY, to_instants

CONFLICT_SECONDS = 180
"""A stated duration may be rounded to a tenth of an hour."""

UNREADABLE, IMPOSSIBLE = 1, 2


def resolve_times(rows: pd.DataFrame, zone: str) -> pd.DataFrame:
    """`start` and `end` as instants, `is_date_only`, and at most one `fault`, `repair` and `flag` each."""
    stated, has_start_column = rows["duration"].to_numpy(), rows["has_start_column"].to_numpy()
    start_day, start_clock, start_fault = (
        rows[f"start_{part}"].to_numpy() for part in ("day", "clock", "fault")
    )
    end_day, end_clock, end_fault = (rows[f"end_{part}"].to_numpy() for part in ("day", "clock", "fault"))
    has_end = _known(end_day) | (_known(end_clock) & _known(start_day))
    has_own_day = _known(end_day)
    is_timed = _known(start_clock) & _known(end_clock)
    duration = np.where(stated >= 0, stated, np.nan)

    start, second_start = _instants(start_day, start_clock, rows["start_offset"].to_numpy(), zone)
    end_day, end_offset = np.where(has_own_day, end_day, start_day), rows["end_offset"].to_numpy()
    end, second_end = _instants(np.where(has_end, end_day, np.nan), end_clock, end_offset, zone)
    start, end = _choose_in_repeated_hour(start, second_start, end, second_end, duration)

    # Clock times beat a stated duration. They may only lack the right day.
    is_backwards = (end < start) & (is_timed | (end_day < start_day))
    next_day = _instants(
        np.where(is_backwards & is_timed & (end_day == start_day), end_day + DAY, np.nan),
        end_clock,
        end_offset,
        zone,
    )[0]
    is_overnight = (
        _known(next_day)
        & ~(duration >= next_day - start + DAY - CONFLICT_SECONDS)
        & ~(has_own_day & (duration > 0) & (np.abs(next_day - start - duration) > 3600))
    )
    days_longer = np.round((duration - (end - start)) / DAY)
    is_days_longer = (
        is_timed
        & ~has_own_day
        & (days_longer > 0)
        & (np.abs(duration - (end - start) - days_longer * DAY) <= CONFLICT_SECONDS)
    )
    is_from_duration = ~is_overnight & (duration > 0) & (is_backwards | is_days_longer)
    logged_span = np.where(is_overnight, next_day, end) - start
    by_duration = is_from_duration | (~is_timed & (duration > 0))
    # With dates only, a start and an end on one day say nothing of the length.
    is_lengthless = ~is_timed & ~by_duration & ~(logged_span > 0)
    length = np.select(
        [by_duration, is_lengthless],
        [duration, np.where(has_end | ~rows["has_end_column"], duration * 0, np.nan)],
        logged_span,
    )

    is_from_end = (
        np.isnan(start_day) & (start_fault == 0) & has_own_day & (_known(duration) | ~has_start_column)
    )
    back = np.nan_to_num(np.where(_known(end_clock), duration, duration // DAY * DAY))
    start, length = np.where(is_from_end, end - back, start), np.where(is_from_end, duration, length)
    is_date_only = np.isnan(np.where(is_from_end, end_clock, start_clock))

    excess = duration - logged_span
    is_conflict = np.where(
        is_timed, (np.abs(excess) > CONFLICT_SECONDS) & (duration > 0), (excess > DAY) | (excess <= -DAY)
    )
    has_bad_duration = rows["duration_fault"].to_numpy() | (stated < 0)
    return pd.DataFrame(
        {
            "start": np.where(start_fault > 0, np.nan, start),
            "end": start + length,
            "is_date_only": is_date_only,
            "fault": first_reason(
                impossible_date=(start_fault == IMPOSSIBLE) | (end_fault == IMPOSSIBLE),
                unreadable_date=(start_fault == UNREADABLE) | ((end_fault == UNREADABLE) & ~(duration > 0)),
                no_start=np.isnan(start),
                end_before_start=is_backwards & ~is_overnight & ~is_from_duration,
                negative_duration=(stated < 0) & ~has_end,
                unreadable_duration=has_bad_duration & ~has_end,
            ),
            "repair": first_reason(
                overnight=is_overnight,
                end_from_duration=is_from_duration | (end_fault == UNREADABLE),
                start_from_duration=is_from_end & has_start_column,
            ),
            "flag": first_reason(duration_conflict=is_conflict, unreadable_duration=has_bad_duration),
            "has_no_end": np.isnan(length) & ~has_end,
        },
        copy=False,
    )


def _known(values: Floats) -> Bools:
    return ~np.isnan(values)


def _instants(day: Floats, clock: Floats, offset: Floats, zone: str) -> tuple[Floats, Floats]:
    wall = day + np.nan_to_num(clock)
    earlier, later = to_instants(wall, zone)
    is_told = _known(offset) & _known(clock)
    return np.where(is_told, wall - offset, earlier), np.where(is_told, wall - offset, later)


def _choose_in_repeated_hour(
    start: Floats, second_start: Floats, end: Floats, second_end: Floats, duration: Floats
) -> tuple[Floats, Floats]:
    """A time in the hour that the clocks repeat is its first pass, unless the row fits only the second."""

    def fits(span: Floats) -> Bools:
        return (np.abs(span - duration) <= CONFLICT_SECONDS) & (duration > 0)

    if not ((second_start > start) | (second_end > end)).any():
        return start, end
    end = np.where((end < start) & (second_end >= start) | fits(second_end - start), second_end, end)
    return np.where(fits(end - second_start) & ~fits(end - start), second_start, start), end

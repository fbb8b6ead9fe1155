"""Logged starts, ends and durations in; when each stop began and ended out, or why that is unknown.

Clock times beat a stated duration unless a setting says otherwise, but with dates only the duration decides.
An end before its start is repaired only when the row shows how.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from wearout.transforms.core.arrays import Bools, Floats
from wearout.transforms.core.localtime import DAY, HOUR, to_instants
from wearout.transforms.ingest.rows.timestamps import CONFLICT_SECONDS, IMPOSSIBLE, UNREADABLE
from wearout.transforms.ingest.validate.reasons import first_reason


@dataclass(frozen=True, eq=False)
class _Side:
    """A start or an end as logged. NaN is a part that the row does not give."""

    day: Floats
    clock: Floats
    offset: Floats
    fault: Floats

    @classmethod
    def of(cls, rows: pd.DataFrame, side: str) -> Self:
        return cls(*(rows[f"{side}_{part}"].to_numpy() for part in ("day", "clock", "offset", "fault")))

    def instants(self, day: Floats, zone: str) -> tuple[Floats, Floats]:
        """Its clock time on that day, at the first and the second pass of an hour that the clocks repeat."""
        wall = day + np.where(_known(self.clock), self.clock, 0)
        earlier, later = to_instants(wall, zone)
        is_told = _known(self.offset)
        return np.where(is_told, wall - self.offset, earlier), np.where(is_told, wall - self.offset, later)


def resolve_intervals(rows: pd.DataFrame, zone: str) -> pd.DataFrame:
    """`start` and `end` as instants, and at most one `fault`, `repair` and `flag` for each row."""
    begun, ended, stated = _Side.of(rows, "start"), _Side.of(rows, "end"), rows["duration"].to_numpy()
    duration = np.where(stated >= 0, stated, np.nan)
    is_timed, has_own_day = _known(begun.clock) & _known(ended.clock), _known(ended.day)
    end_day = np.where(has_own_day | ~_known(ended.clock), ended.day, begun.day)
    has_end = _known(end_day)
    start, end = _pick_passes(begun.instants(begun.day, zone), ended.instants(end_day, zone), duration)

    # Spreadsheets drop the clock time from midnight.
    is_midnight = _known(ended.clock) & has_own_day & _fits(end - start, duration)
    is_backwards = (end < start) & (is_timed | (end_day < begun.day))
    next_day = np.where(is_backwards & (end_day == begun.day), end_day + DAY, np.nan)
    overnight = ended.instants(next_day, zone)[0] - start
    # A clock time alone cannot say that the stop lasted days, but a duration that fits it can.
    extra_days = np.round((duration - np.fmax(overnight, end - start)) / DAY)
    is_longer = (
        ~has_own_day & (extra_days > 0) & _fits(np.fmax(overnight, end - start) + extra_days * DAY, duration)
    )
    is_belied = (duration > 0) & (np.abs(overnight - duration) > HOUR)
    is_overnight = _known(overnight) & ~is_longer & ~is_belied
    is_from_duration = is_longer | (is_backwards & ~is_overnight & (duration > 0))
    span = np.where(is_overnight, overnight, end - start)
    is_stated = rows["believes_duration"].to_numpy() & is_timed & (duration > 0)
    is_stated &= np.abs(duration - span) > CONFLICT_SECONDS
    is_from_duration |= is_stated

    # A zero beside a blank end is a placeholder, and two dates on one day say nothing of the length.
    is_real_zero = (duration == 0) & (has_end | ~rows["has_end_column"].to_numpy())
    length = np.select(
        [is_from_duration, is_timed, duration > 0, span > 0, is_real_zero],
        [duration, span, duration, span, 0],
        np.nan,
    )

    if "state_seconds" in rows:
        length = np.where(np.isnan(length), rows["state_seconds"], length)
    length = np.where(rows["is_too_long"], np.nan, length)

    has_start_column = rows["has_start_column"].to_numpy()
    is_from_end = (
        np.isnan(begun.day) & (begun.fault == 0) & has_own_day & (_known(duration) | ~has_start_column)
    )
    back = np.nan_to_num(np.where(_known(ended.clock), duration, np.floor(duration / DAY) * DAY))
    start, length = np.where(is_from_end, end - back, start), np.where(is_from_end, duration, length)

    excess = duration - span
    is_conflict = (duration > 0) & np.where(
        is_timed, np.abs(excess) > CONFLICT_SECONDS, (excess > DAY) | (excess <= -DAY)
    )
    has_bad_duration = rows["duration_fault"].to_numpy() | (stated < 0)
    return pd.DataFrame(
        {
            "start": np.where(begun.fault > 0, np.nan, start),
            "end": start + length,
            "is_date_only": np.isnan(np.where(is_from_end, ended.clock, begun.clock)) & ~is_midnight,
            "has_no_end": np.isnan(length) & ~has_end & ~rows["is_too_long"].to_numpy(),
            "fault": first_reason(
                impossible_date=(begun.fault == IMPOSSIBLE) | (ended.fault == IMPOSSIBLE),
                unreadable_date=(begun.fault == UNREADABLE) | ((ended.fault == UNREADABLE) & ~(duration > 0)),
                no_start=np.isnan(start),
                end_before_start=is_backwards & ~is_overnight & ~is_from_duration,
                negative_duration=(stated < 0) & ~has_end,
                unreadable_duration=has_bad_duration & ~has_end,
            ),
            "repair": first_reason(
                overnight=is_overnight & ~is_stated,
                end_from_duration=is_from_duration | (ended.fault == UNREADABLE),
                start_from_duration=is_from_end & has_start_column,
            ),
            "flag": first_reason(duration_conflict=is_conflict, unreadable_duration=has_bad_duration),
        },
        copy=False,
    )


def _known(values: Floats) -> Bools:
    return ~np.isnan(values)


def _fits(span: Floats, duration: Floats) -> Bools:
    return (np.abs(span - duration) <= CONFLICT_SECONDS) & (duration > 0)


def _pick_passes(
    starts: tuple[Floats, Floats], ends: tuple[Floats, Floats], duration: Floats
) -> tuple[Floats, Floats]:
    """A time in the hour that the clocks repeat is its first pass, unless the row fits only the second."""
    (start, second_start), (end, second_end) = starts, ends
    if not ((second_start > start) | (second_end > end)).any():
        return start, end
    end = np.where(
        (end < start) & (second_end >= start) | _fits(second_end - start, duration), second_end, end
    )
    is_second = _fits(end - second_start, duration) & ~_fits(end - start, duration)
    return np.where(is_second, second_start, start), end

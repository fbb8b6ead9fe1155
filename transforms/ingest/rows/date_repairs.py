"""Repairs the dates that a spreadsheet, a night shift or a slip of the hand has put on another day.

Each repair has a key under `[sources.repairs]`. Where that is not written, the rows must show the need.
"""

import numpy as np
import pandas as pd

from wearout.transforms.core.arrays import Bools, Floats, Ints
from wearout.transforms.core.localtime import DAY, HOUR, day_of
from wearout.transforms.ingest.layout.grid import Grid, Roles, sample_rows
from wearout.transforms.ingest.notes import Message, Notes, Option
from wearout.transforms.ingest.validate.reasons import first_of, first_reason
from wearout.transforms.settings.source import Repairs

_YEAR = 365 * DAY
_NEAR = 45 * DAY
_MOST_STRAYS = 5


def repair_dates(rows: pd.DataFrame, grid: Grid, mapping: Roles, repairs: Repairs, notes: Notes) -> None:
    """Change the rows in place, and add to their `read_repair`."""
    has_own_clock = len(mapping.get("start", [])) > 1
    repaired = first_reason(
        swapped_date=_unswap(rows, repairs.swapped_dates, notes),
        mistyped_year=_mend_years(rows, grid, repairs.mistyped_years, notes),
        next_day=_move_small_hours(rows, repairs, has_own_clock, notes),
    )
    rows["read_repair"] = first_of(repaired, rows["read_repair"])
    _blank_midnights(rows, repairs.blank_midnights, notes)


def _unswap(rows: pd.DataFrame, is_swapped: bool | None, notes: Notes) -> Bools:
    """A spreadsheet that expects the other order reads 3/4 as 3 April, and leaves 3/14 as text."""
    days = rows["start_day"].to_numpy()
    if is_swapped is None and (is_swapped := _look_swapped(days[sample_rows(len(days))])):
        evidence = "dates up to the 12th fit among their neighbours only with day and month swapped"
        notes.guess("repairs.swapped_dates", True, evidence, is_lasting=False)
    if not is_swapped:
        return np.zeros(len(rows), bool)
    start, end = _swapped(days), rows["end_day"].to_numpy()
    # The ends may have come through another way, so each takes the reading that is nearer to its start.
    rows["end_day"] = np.where(np.abs(_swapped(end) - start) < np.abs(end - start), _swapped(end), end)
    rows["start_day"] = start
    return np.abs(start - days) > 0


def _look_swapped(days: Floats) -> bool:
    days = days[~np.isnan(days)]
    swapped, is_sure = _swapped(days), _parts(days)[2] > 12
    is_open = swapped != days
    if len(np.unique(days[is_open])) < 3 or is_sure.sum() < 3:
        return False
    sure = np.flatnonzero(is_sure)
    after = np.searchsorted(sure, np.flatnonzero(is_open))
    neighbours = days[sure[np.clip([after - 1, after], 0, len(sure) - 1)]]
    as_is, turned = (np.abs(neighbours - each[is_open]).min(axis=0) for each in (days, swapped))
    if (turned <= 15 * DAY).mean() >= 0.8 and (as_is > 15 * DAY).mean() >= 0.7:
        return True
    # In a file that is not in order, the swapped dates spill out of the months that the sure ones cover.
    first, last = days[is_sure].min() - 31 * DAY, days[is_sure].max() + 31 * DAY
    was_inside, is_inside = ((each[is_open] >= first) & (each[is_open] <= last) for each in (days, swapped))
    return bool(is_sure.sum() >= 10 and is_inside.mean() >= 0.95 and was_inside.mean() <= 0.6)


def _swapped(days: Floats) -> Floats:
    year, month, day = _parts(days)
    return np.where(~np.isnan(days) & (day <= 12), _days(year, day, month), days)


def _mend_years(rows: pd.DataFrame, grid: Grid, is_wanted: bool | None, notes: Notes) -> Bools:
    if is_wanted is False:
        return np.zeros(len(rows), bool)
    logged_start, logged_end = rows["start_day"].to_numpy(), rows["end_day"].to_numpy()
    start, end, strays = logged_start.copy(), logged_end.copy(), _strays(logged_start)
    is_sure = True
    if len(strays):
        others = np.setdiff1d(np.flatnonzero(~np.isnan(start)), strays, assume_unique=True)
        after = np.searchsorted(others, strays)
        neighbours = start[others[np.clip([after - 1, after], 0, len(others) - 1)]]
        start[strays] = _in_nearest_year(start[strays], neighbours[0])
        # A row at the top or the bottom of the file is just where a real old or late one would be.
        is_between = (after > 0) & (after < len(others))
        is_sure = bool((is_between & (np.abs(neighbours - start[strays]).min(axis=0) <= _NEAR)).all())
        end[strays] = _in_nearest_year(end[strays], start[strays])
        if not is_sure and is_wanted is None and logged_start[strays].min() > start[others].min() - 2 * _YEAR:
            # With no sign of a slip, a late row may be a booking, and one a little early an old order.
            start, end, strays, is_sure = logged_start.copy(), logged_end.copy(), strays[:0], True
    far = np.flatnonzero(end - start >= _YEAR)
    mended = _in_nearest_year(end[far], start[far])
    is_borne_out = np.abs(rows["duration"].to_numpy()[far] - (end[far] - start[far])) < 2 * DAY
    is_slip = (mended >= start[far]) & (mended - start[far] <= 7 * DAY) & ~is_borne_out
    end[far[is_slip]] = mended[is_slip]
    changed = np.union1d(strays, far[is_slip])
    if len(changed) and is_wanted is None:
        at = int(changed[0])
        old, new = (logged_start, start) if at in strays else (logged_end, end)
        options = [
            Option(
                "mistyped",
                Message("It is mistyped for {date}", date=str(day_of(new[at], "UTC"))),
                {"repairs.mistyped_years": True},
            ),
            Option("right", Message("It is right as it is"), {"repairs.mistyped_years": False}),
        ]
        text = Message(
            "The date {date} ({place}) is years from the others. Is its year mistyped? Rows like it: {rows}.",
            date=str(day_of(old[at], "UTC")),
            place=grid.place(at),
            rows=len(changed),
        )
        notes.doubt("mistyped_years", text, *(options if is_sure else options[::-1]), is_always_asked=True)
    is_changed = np.zeros(len(rows), bool)
    if len(changed) and (is_wanted or is_sure):
        rows["start_day"], rows["end_day"] = start, end
        is_changed[changed] = True
    return is_changed


def _strays(days: Floats) -> Ints:
    """Find the few first or last starts that a silence far longer than any other sets apart."""
    known = np.flatnonzero(~np.isnan(days))
    if len(known) < 10 or np.ptp(days[known]) < 300 * DAY:
        return known[:0]
    distinct = np.sort(pd.unique(days[known]))
    gaps = np.diff(distinct)
    inner = gaps[_MOST_STRAYS:-_MOST_STRAYS] if len(gaps) > 4 * _MOST_STRAYS else np.sort(gaps)[:-2]
    is_stray = np.zeros(len(days), bool)
    for at in np.flatnonzero(gaps > max(300 * DAY, 5 * inner.max(initial=0))):
        for side in (days <= distinct[at], days > distinct[at]):
            if side.sum() <= min(_MOST_STRAYS, len(known) // 10):
                is_stray |= side
    return np.flatnonzero(is_stray)


def _in_nearest_year(days: Floats, near: Floats) -> Floats:
    _, month, day = _parts(days)
    choices = np.array([_days(_parts(near)[0] + step, month, day) for step in (-1, 0, 1)])
    nearest = np.take_along_axis(choices, np.abs(choices - np.nan_to_num(near)).argmin(axis=0)[None], axis=0)[
        0
    ]
    return np.where(np.isnan(days), np.nan, nearest)


def _move_small_hours(rows: pd.DataFrame, repairs: Repairs, has_own_clock: bool, notes: Notes) -> Bools:
    """Where the date is the shift's, the rows after midnight belong to the next day."""
    begins = repairs.day_starts_at
    hour = begins.hour + begins.minute / 60 if begins else 0
    if begins is None and has_own_clock and (hour := _first_hour(rows.take(sample_rows(len(rows))))):
        evidence = "under one date, the small hours follow the evening"
        notes.guess("repairs.day_starts_at", f"{int(hour):02}:00", evidence)
    if not hour:
        return np.zeros(len(rows), bool)
    is_next_day = (rows["start_clock"] < hour * HOUR) & rows["start_day"].notna()
    rows["end_day"] += DAY * (is_next_day & (rows["end_day"] == rows["start_day"]))
    rows["start_day"] += DAY * is_next_day
    return is_next_day.to_numpy()


def _first_hour(rows: pd.DataFrame) -> int:
    """Find the hour at which the log's day begins, or 0, from the order of the rows under each date."""
    day, clock = rows["start_day"].to_numpy(), rows["start_clock"].to_numpy() / HOUR
    is_same_day = (day[1:] == day[:-1]) & (rows["asset"].to_numpy()[1:] == rows["asset"].to_numpy()[:-1])
    if is_same_day.sum() < 20:
        is_same_day = day[1:] == day[:-1]
    before, after = clock[:-1][is_same_day], clock[1:][is_same_day]
    if (np.diff(day) < 0).sum() > (np.diff(day) > 0).sum():
        return 0

    def disorder(hour: int) -> int:
        return int(((after - hour) % 24 < (before - hour) % 24).sum())

    # Of the hours that fit equally well, the one nearest to six is the likeliest change of shift.
    best = min(range(3, 10), key=lambda hour: (disorder(hour), abs(hour - 6)))
    crossings = int(((before >= 17) & (after < best)).sum())
    is_shown = crossings >= 3 and disorder(0) - disorder(best) >= 0.7 * crossings
    return best if is_shown and disorder(best) <= 0.6 * disorder(0) else 0


def _blank_midnights(rows: pd.DataFrame, is_blank: bool | None, notes: Notes) -> None:
    """In a log with clock times, a month of stops at 00:00 is a month in which no one typed them."""
    is_midnight = (rows["start_clock"] == 0) & ~(rows["end_clock"] > 0) & (rows["duration"] != 0)
    if is_blank is None and is_midnight.sum() >= 10:
        year, month, _ = _parts(rows["start_day"].to_numpy())
        by_month = is_midnight.groupby(12 * year + month - 1).agg(["mean", "sum"])
        if len(full := by_month[(by_month["mean"] >= 0.8) & (by_month["sum"] >= 10)]):
            is_blank = True
            text = Message(
                "Nearly every row of {month} begins at 00:00. Is that a real time?",
                month=f"{full.index[-1] // 12}-{full.index[-1] % 12 + 1:02}",
            )
            notes.doubt(
                "midnights",
                text,
                Option("blank", Message("No, only the day is known"), {"repairs.blank_midnights": True}),
                Option("real", Message("Yes"), {"repairs.blank_midnights": False}),
                is_always_asked=True,
            )
    if is_blank:
        rows.loc[is_midnight, ["start_clock", "end_clock"]] = np.nan


def _parts(days: Floats) -> tuple[Ints, Ints, Ints]:
    """Split midnights into year, month and day. An unknown one gives 1 January 1970."""
    dates = (np.nan_to_num(days) // DAY).astype(np.int64).astype("M8[D]")
    months = dates.astype("M8[M]")
    count = months.astype(np.int64)
    return count // 12 + 1970, count % 12 + 1, (dates - months).astype(np.int64) + 1


def _days(year: Ints, month: Ints, day: Ints) -> Floats:
    first = ((year - 1970) * 12 + month - 1).astype("M8[M]").astype("M8[D]").astype(np.int64)
    return ((first + day - 1) * DAY).astype(float)

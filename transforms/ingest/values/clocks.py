"""Times of day: `6:30`, `6.30`, `6h30`, `0630`, `6:30 PM`, `24:00`, or a spreadsheet's 0.2708."""

import re

import numpy as np

from wearout.transforms.core.arrays import Bools, Floats
from wearout.transforms.core.localtime import DAY, HOUR
from wearout.transforms.ingest.values.scripts import in_western_times
from wearout.transforms.ingest.values.shapes import Cells, Matches

_ZONE = r"(?:\s*(?P<utc>Z|UTC|GMT)?\s*(?:(?P<sign>[-+])(?P<zone_hours>00?)(?::?(?P<zone_minutes>00))?)?)"
_SUFFIX = r"(?:\s*(?:h|hs|hrs?|uhr|uur|wib|wita|wit|[CEMPW][DS]T|[CEW]ES?T|MES?Z|BST)\.?)?"
CLOCK = (
    r"(?P<hour>00?)(?:(?P<colon>[:.h])(?P<minute>00?)(?:[:.](?P<second>00?)(?:[.,]0+)?)?|(?=\s*[ap]))"
    rf"(?:\s*(?P<half>[ap])(?:\.?\s?m)?\b\.?)?{_SUFFIX}{_ZONE}"
)
"""A time of day, as it stands alone or after a date."""

_SERVICE_DAY = 32 * HOUR
"""Beside a date, timetables and night shifts count on past midnight: 25:10 is 01:10 on the next day."""

_PATTERNS = [
    re.compile(r"(?P<whole>0{1,6})(?:[.,](?P<fraction>0+))?"),
    # A spreadsheet's time cell may carry a day in 1899 or 1900, which means nothing but for 24:00.
    re.compile(rf"(?:(?P<year>0000)-00-(?P<day>00)[ T])?{CLOCK}", re.IGNORECASE),
]


class Clocks:
    """A column of times of day. `seconds` is NaN for a blank or for no such time."""

    def __init__(self, cells: Cells) -> None:
        found = Matches(in_western_times(cells), _PATTERNS)
        is_number = found.has("whole")
        self.is_blank: Bools = found.is_blank
        self.is_spelt: Bools = found.is_match & ~is_number & (found.number("year") < 1905)
        from_numbers, self.is_ambiguous = _from_numbers(found, is_number)
        spelt = clock_seconds(found, _SERVICE_DAY)
        is_day_end = (found.number("year") == 1900) & (found.number("day") == 1) & (spelt == 0)
        self.seconds: Floats = np.where(is_number, from_numbers, np.where(is_day_end, DAY, spelt))
        self.offset: Floats = zone_offset(found)


def clock_seconds(found: Matches, latest: int = DAY) -> Floats:
    hour = found.number("hour")
    if found.has("half").any():
        is_pm = found.each("half", lambda text: text.lower() == "p", bool)
        hour = np.where(found.has("half") & (hour <= 12), hour % 12 + 12 * is_pm, hour)
    return np.where(
        found.has("hour"), time_of_day(hour, found.number("minute"), found.number("second"), latest), np.nan
    )


def zone_offset(found: Matches) -> Floats:
    """Seconds ahead of UTC, or NaN where the cell does not say."""
    if not (is_told := found.has("sign") | found.has("utc")).any():
        return np.full(len(is_told), np.nan)
    size = found.number("zone_hours") * HOUR + found.number("zone_minutes") * 60
    offset = size * found.each("sign", lambda text: -1 if text == "-" else 1)
    return np.where(is_told, offset, np.nan)


def time_of_day(hour: Floats, minute: Floats, second: Floats | float, latest: int = DAY) -> Floats:
    seconds = hour * HOUR + minute * 60 + second
    return np.where((minute < 60) & (second < 60) & (seconds <= latest), seconds, np.nan)


def _from_numbers(found: Matches, is_number: Bools) -> tuple[Floats, Bools]:
    """One reading holds for all the bare numbers of a column. Also which of them leave it in doubt."""
    whole, fraction, digits = found.number("whole"), found.fraction("fraction"), found.digits("fraction")
    is_sure = np.zeros(len(whole), bool)
    if not is_number.any():
        return whole, is_sure
    largest = np.median(whole[is_number]), (whole + fraction)[is_number].max()
    if not digits.any() and largest[1] > 24:
        if largest[0] > 2400 or np.median(found.digits("whole")[is_number]) > 4:
            return time_of_day(whole // 10000, whole // 100 % 100, whole % 100), is_sure
        return time_of_day(whole // 100, whole % 100, 0), is_sure
    if digits.any() and largest[1] <= 1 and (digits.max() > 2 or is_number.sum() > 2):
        return np.round((whole + fraction) * DAY), is_sure
    minutes = np.round(fraction * 100)
    has_fraction = minutes > 0
    if has_fraction.any() and ((minutes >= 60) | (digits > 2))[has_fraction].mean() > 0.1:
        return time_of_day(whole, np.floor(fraction * 60), np.round(fraction * HOUR) % 60), is_sure
    # 6.5 is half past six, or 6.50 that has lost its zero. Other cells, such as 6.15, tell which.
    could_be_hours = np.isin(minutes, (0, 25, 50)).all() and ((minutes == 50) & (digits == 1)).any()
    return time_of_day(whole, minutes, 0), has_fraction & could_be_hours

"""Dates as people and machines write them, each with or without a time of day."""

import re
from functools import cache

import numpy as np
import pyarrow.compute as pc

from wearout.transforms.core.arrays import Bools, Floats
from wearout.transforms.core.localtime import DAY
from wearout.transforms.ingest import vocabulary
from wearout.transforms.ingest.values.clocks import CLOCK, clock_seconds, time_of_day, zone_offset
from wearout.transforms.ingest.values.scripts import in_western_times
from wearout.transforms.ingest.values.shapes import Cells, Matches
from wearout.transforms.settings.names import plain

FIRST_YEAR, LAST_YEAR = 1950, 2199

_SPREADSHEET_EPOCH = -25569 * DAY
_BUDDHIST_ERA = 543
_SERIALS = (20000, 80000)


@cache
def _patterns() -> list[re.Pattern[str]]:
    of, at, nth = (vocabulary.pattern("links", link) for link in ("date", "time", "ordinal"))
    gap, loose = r"\s?[-/.\\ ]\s?", rf"(?:[-/.,\s]*|\.?\s(?:{of})\s)"
    name, ordinal = r"(?P<name>[^\W\d_]{3,12}|[\u0e01-\u0e4e][\u0e01-\u0e4e.]{2,12})", f"(?:{nth})?"
    weekday = r"(?:[^\W\d_]{2,12}(?:-feira)?\.?,?\s+)?"
    time = rf"(?:\s?r)?(?:(?:\.?,?\s+(?:(?:{at}|-)\s+)?|[T:_]){CLOCK})?\.?"
    dates = [
        rf"(?P<year>0000){gap}(?P<month>00?){gap}(?P<day>00?)",
        rf"(?P<first>00?){gap}(?P<middle>00?){gap}(?P<last>0000|00)",
        rf"(?P<day>00?){ordinal}{loose}{name}{loose}(?P<year>0000|00)",
        rf"{name}{loose}(?P<day>00?){ordinal}[-/.,\s]+(?P<year>0000|00)",
        rf"(?P<year>0000){loose}{name}{loose}(?P<day>00?)",
    ]
    forms = [
        *(weekday + date + time for date in dates),
        r"(?P<packed>(?P<year>0000)(?P<month>00)(?P<day>00))"
        rf"(?:{time}|[ T]?(?P<hhmm>0000)(?P<ss>00)?(?P<z>Z)?)",
        r"(?P<serial>00000)(?:[.,](?P<serial_part>0+))?",
        r"(?P<unix>0{10})(?:000|\.0+)?",
    ]
    return [re.compile(form, re.IGNORECASE) for form in forms]


class Dates:
    """A column of dates, read as far as it can be without knowing whether day or month comes first."""

    def __init__(self, cells: Cells) -> None:
        found = Matches(in_western_times(cells), _patterns())
        named = found.each("name", _month_number)
        is_short_thai = found.each("name", _is_thai, bool) & (found.digits("year") == 2)
        self._year = _full_year(found.number("year"), found.digits("year"))
        if is_short_thai.any():
            self._year = np.where(is_short_thai, 2500 + found.number("year") - _BUDDHIST_ERA, self._year)
        self._month, self._day = found.number("month") + named, found.number("day")
        self._parts = found.number("first"), found.number("middle"), found.number("last")
        self._last_digits = found.digits("last")
        self._counted = _counted_seconds(found)
        is_counted = ~np.isnan(self._counted)

        self.needs_order: Bools = found.has("first")
        self.has_short_year: Bools = self._last_digits == 2
        self.is_date: Bools = (
            found.has("year") & (~found.has("name") | (named > 0)) | self.needs_order | is_counted
        )
        self.is_number: Bools = is_counted | found.has("packed")
        """It could as well be an order number or an amount."""
        self.is_blank: Bools = (
            found.is_blank | self._is_placeholder() | _are_zeros(cells, ~self.is_date & ~found.is_blank)
        )
        counted = self._clock_in_digits(found)
        self.has_clock: Bools = found.has("hour") | found.has("hhmm") | ~np.isnan(counted)
        self.clock: Floats = np.where(found.has("hour"), clock_seconds(found), counted)
        self.offset: Floats = np.where(found.has("unix") | found.has("z"), 0, zone_offset(found))

    def midnights(self, order: str) -> Floats:
        """The wall time at which each day begins; NaN where there is no such day."""
        year, month, day = self._year, self._month, self._day
        if self.needs_order.any():
            first, middle, last = self._parts
            by_letter = dict(zip(order, (first, middle, last), strict=True))
            year_digits = np.full(len(last), 2.0) if order == "ymd" else self._last_digits
            year = np.where(self.needs_order, _full_year(by_letter["y"], year_digits), year)
            month = np.where(self.needs_order, by_letter["m"], month)
            day = np.where(self.needs_order, by_letter["d"], day)
        midnights, is_counted = _midnights(year, month, day), ~np.isnan(self._counted)
        midnights[is_counted] = self._counted[is_counted] // DAY * DAY
        return midnights

    def plain_midnights(self) -> Floats:
        """With no setting to go by: NaN where day-first and month-first both fit the column, and differ."""
        day_first, month_first = self.midnights("dmy"), self.midnights("mdy")
        fitting = [days for days in (day_first, month_first) if not np.isnan(days[self.needs_order]).any()]
        return fitting[0] if len(fitting) == 1 else np.where(day_first == month_first, day_first, np.nan)

    def _clock_in_digits(self, found: Matches) -> Floats:
        """The time of day in 202503040630, a serial or a Unix time."""
        is_packed, is_counted = found.has("hhmm"), found.has("serial_part") | found.has("unix")
        if not (is_packed.any() or is_counted.any()):
            return np.broadcast_to(np.nan, is_packed.shape)
        hhmm = found.number("hhmm")
        packed = np.where(is_packed, time_of_day(hhmm // 100, hhmm % 100, found.number("ss")), np.nan)
        return np.where(is_counted, self._counted % DAY, packed)

    def _is_placeholder(self) -> Bools:
        """What databases and spreadsheets write for no date: 0000-00-00, 1899-12-30, 9999-12-31."""
        year = np.where(self.needs_order, self._parts[2], self._year)
        is_long = self.is_date & np.isnan(self._counted) & ~self.has_short_year
        return is_long & np.isin(year, (0, 1, 1753, 1899, 1900, 9999))


def are_dates(cells: Cells) -> Bools:
    """Spelt as dates, and not just numbers that could be."""
    dates = Dates(cells)
    return dates.is_date & ~dates.is_number


def _are_zeros(cells: Cells, is_odd: Bools) -> Bools:
    """Find the cells that are 0 or 00:00:00, as a formula that copies a blank date leaves them."""
    is_zero = np.zeros(len(cells), bool)
    if is_odd.any():
        is_zero[is_odd] = pc.match_substring_regex(cells.filter(is_odd), r"^(0|0?0:00:00)$").to_numpy(
            zero_copy_only=False
        )
    return is_zero


def _full_year(year: Floats, digits: Floats) -> Floats:
    """Two digits mean 1969 to 2068, as in POSIX. The years around 2560 are of the Buddhist era."""
    if (is_buddhist := np.abs(year - 2560) < 60).any():
        year = np.where(is_buddhist, year - _BUDDHIST_ERA, year)
    return np.where(digits == 2, year + np.where(year < 69, 2000, 1900), year)


def _month_number(name: str) -> int:
    spellings = (plain(name), plain(name).rstrip("."), f"{plain(name)}.")
    return next((vocabulary.months()[each] for each in spellings if each in vocabulary.months()), 0)


def _is_thai(name: str) -> bool:
    return "\u0e01" <= name[:1] <= "\u0e4e"


def _counted_seconds(found: Matches) -> Floats:
    """Wall times of spreadsheet serials and Unix times."""
    serial = found.number("serial")
    if not (found.has("serial").any() or found.has("unix").any()):
        return np.broadcast_to(np.nan, serial.shape)
    from_serial = _SPREADSHEET_EPOCH + serial * DAY + np.round(found.fraction("serial_part") * DAY)
    # A serial written with five decimals is only good to a second: 06:29:59 was 06:30.
    if found.has("serial_part").any():
        minute = np.round(from_serial / 60) * 60
        is_rounded = np.abs(minute - from_serial) <= np.minimum(DAY / 10 ** found.digits("serial_part"), 30)
        from_serial = np.where(is_rounded, minute, from_serial)
    is_serial = (serial >= _SERIALS[0]) & (serial <= _SERIALS[1])
    unix = found.number("unix")
    return np.where(is_serial, from_serial, np.where((unix > 0) & (unix < 2**32), unix, np.nan))


_MONTH_STARTS = (
    np.arange(f"{FIRST_YEAR}-01", f"{LAST_YEAR + 1}-02", dtype="M8[M]").astype("M8[s]").astype(float)
)


def _midnights(year: Floats, month: Floats, day: Floats) -> Floats:
    is_month = (year >= FIRST_YEAR) & (year <= LAST_YEAR) & (month >= 1) & (month <= 12)
    index = np.where(is_month, (year - FIRST_YEAR) * 12 + month - 1, 0).astype(np.intp)
    midnight = _MONTH_STARTS[index] + (day - 1) * DAY
    return np.where(is_month & (day >= 1) & (midnight < _MONTH_STARTS[index + 1]), midnight, np.nan)

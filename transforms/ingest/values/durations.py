"""Lengths of time: a bare number, `1:30`, `2h 15m`, `5 days 04:46:56` or `PT2H15M`."""

import re
from functools import cache

import numpy as np

from wearout.transforms.core.arrays import Bools, Floats
from wearout.transforms.core.localtime import DAY, HOUR
from wearout.transforms.ingest import vocabulary
from wearout.transforms.ingest.values.numbers import Numbers
from wearout.transforms.ingest.values.scripts import in_western_forms
from wearout.transforms.ingest.values.shapes import Cells, Matches
from wearout.transforms.settings.source import UNIT_SECONDS

_A_CENTURY = 36525 * DAY


@cache
def _patterns() -> list[re.Pattern[str]]:
    def amount(unit: str) -> str:
        names = vocabulary.pattern("units", unit)
        return rf"(?:(?P<{unit}>0+)(?P<{unit}_part>[.,]0+)?\s*(?:{names})(?:\(s\))?\.?[\s,]*)?"

    days, hours, minutes, seconds = map(amount, ("days", "hours", "minutes", "seconds"))
    and_ = vocabulary.pattern("links", "duration")
    colons = r"(?P<hours>0+):(?P<minutes>00?)(?::(?P<seconds>00)(?P<seconds_part>[.,]0+)?)?"
    forms = [
        rf"(?P<minus>-)?{days}\+?(?P<colons>{colons})(?:\s*(?:{vocabulary.pattern('units', 'hours')}))?",
        rf"(?=.*0)(?P<minus>-)?P?{days}T?{hours}(?:(?:{and_})\s)?{minutes}{seconds}",
        r"(?P<hours>0+)\s?h\s?(?P<minutes>00)",
        # A spreadsheet stores 30 hours that are formatted hh:mm as a moment in January 1900 or 1904.
        rf"(?P<year>0000)-(?P<month>00)-(?P<day>00)(?:[ T]{colons})?",
    ]
    return [re.compile(form, re.IGNORECASE) for form in forms]


class Durations:
    def __init__(self, cells: Cells) -> None:
        cells = in_western_forms(cells)
        self.numbers = Numbers(cells)
        found = Matches(cells, _patterns())
        self._spelt = _spelt_seconds(found)
        self.is_blank: Bools = found.is_blank
        self.is_bare: Bools = self.numbers.is_number & np.isnan(self._spelt)
        self.needs_unit: bool = bool((self.is_bare & (self.numbers.values(".") != 0)).any())
        self.is_duration: Bools = self.is_bare | ~np.isnan(self._spelt)
        self.has_one_colon: Bools = found.each("colons", lambda text: text.count(":") == 1, bool)

    def seconds(self, unit: str, mark: str) -> Floats:
        """Whole seconds, with `unit` for the bare numbers; NaN where the cell is no duration."""
        seconds = np.round(
            np.where(self.is_bare, self.numbers.values(mark) * UNIT_SECONDS[unit], self._spelt)
        )
        return np.where(np.abs(seconds) < _A_CENTURY, seconds, np.nan)


def _spelt_seconds(found: Matches) -> Floats:
    total = sum(
        (found.number(unit) + found.fraction(f"{unit}_part")) * seconds
        for unit, seconds in UNIT_SECONDS.items()
    )
    year, month, day = found.number("year"), found.number("month"), found.number("day")
    is_epoch = np.isin(year, (1900, 1904)) & (month <= 2) | (year == 1899) & (month == 12) & (day >= 30)
    days = np.where(year == 1899, 0, day + 31 * (month - 1) - (year == 1904))
    total = total + np.where(found.has("year"), np.where(is_epoch, days * 24 * HOUR, np.nan), 0)
    return np.where(found.is_match, np.where(found.has("minus"), -total, total), np.nan)

"""Numbers with any usual decimal mark, grouping, sign or currency."""

import re

import numpy as np

from wearout.transforms.core.arrays import Bools, Floats
from wearout.transforms.ingest.values.scripts import in_western_forms
from wearout.transforms.ingest.values.shapes import Cells, Matches

MARKS = (".", ",")

_MINUS = "[-\u2212]"
_CURRENCY = r"(?:[A-Z]{0,3}[$€£¥₹₩₽₺₫฿]|[A-Z]{3}|R[ps]\.?|RM|TL|kr\.?|zł|đ|руб\.?|บาท|[元円원])"  # noqa: RUF001


def _pattern(mark: str) -> re.Pattern[str]:
    group = "[\\s'\u2019" + ("," if mark == "." else ".") + "]"
    whole = rf"0{{1,3}}(?:{group}0{{2,3}})*{group}000|0*"
    return re.compile(
        rf"(?=.*0)(?P<minus>{_MINUS}|\()?\+?\s*(?P<currency>{_CURRENCY})?\s*(?P<minus_after>{_MINUS})?"
        rf"(?P<whole>{whole})(?:[{mark}](?P<fraction>--?|0*))?(?:[eE](?P<exponent>[-+]?0{{1,2}}))?"
        rf"\s*(?P<currency_after>{_CURRENCY})?(?:\)|(?P<minus_last>-))?"
    )


_PATTERNS = {mark: _pattern(mark) for mark in MARKS}


class Numbers:
    """A column read with each decimal mark. A cell such as 1,250 has a value under both."""

    def __init__(self, cells: Cells) -> None:
        cells = in_western_forms(cells)
        found = {mark: Matches(cells, [_PATTERNS[mark]]) for mark in MARKS}
        self._values = {mark: _values(found[mark]) for mark in MARKS}
        for mark in MARKS:
            # No currency has three decimals, so the mark in Rp88.000 or $1,250 stands for thousands.
            if (is_money := found[mark].has("currency") | found[mark].has("currency_after")).any():
                is_grouped = (found[mark].digits("fraction") == 3) & ~np.isnan(self._values[_other(mark)])
                self._values[mark] = np.where(is_money & is_grouped, np.nan, self._values[mark])
        self.is_blank: Bools = found["."].is_blank
        self.is_number: Bools = ~np.isnan(self._values["."]) | ~np.isnan(self._values[","])
        self.is_ambiguous: Bools = np.abs(self._values["."] - self._values[","]) > 0

    def votes(self, mark: str) -> int:
        """How many cells can be read with this decimal mark alone."""
        return int((self.is_number & np.isnan(self._values[_other(mark)])).sum())

    def values(self, mark: str) -> Floats:
        """`mark` decides the ambiguous cells. A stray 1.5 among 2,5 and 3,5 still means what it says."""
        preferred = self._values[mark]
        return np.where(np.isnan(preferred), self._values[_other(mark)], preferred)


def _other(mark: str) -> str:
    return "," if mark == "." else "."


def _values(found: Matches) -> Floats:
    whole, scale = found.number("whole"), found.each("fraction", lambda text: 10.0 ** text.count("0"))
    size = (whole * scale + found.number("fraction")) / scale
    if found.has("exponent").any():
        size *= 10 ** (
            found.number("exponent") * found.each("exponent", lambda text: -1 if "-" in text else 1)
        )
    is_negative = found.has("minus") | found.has("minus_after") | found.has("minus_last")
    # Nobody writes 125 as 0,125: that mark is a decimal one.
    is_misgrouped = found.each("whole", lambda text: text.strip("0") != "", bool) & (whole < 1000)
    return np.where(found.is_match & ~is_misgrouped, np.where(is_negative, -size, size), np.nan)

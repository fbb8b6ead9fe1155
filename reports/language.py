"""Translate sentences with gettext, and format numbers and dates with Babel."""

import io
import math
from collections.abc import Collection
from datetime import date
from functools import cache, lru_cache
from gettext import GNUTranslations, NullTranslations
from importlib.resources import files

from babel import Locale, dates, lists, numbers
from babel.messages import mofile, pofile

NO_VALUE = "\u2013"

_REGIONS = {"en": "en_GB"}


@cache
def _translations(code: str) -> NullTranslations:
    """Compile the catalogue in memory, so that the .po file is the only one to keep."""
    if code == "en":
        return NullTranslations()
    with files("wearout.templates").joinpath("locale", f"{code}.po").open("rb") as written:
        mofile.write_mo(compiled := io.BytesIO(), pofile.read_po(written))
    return GNUTranslations(io.BytesIO(compiled.getvalue()))


@lru_cache(maxsize=4096)
def _decimal(value: float, decimals: int, locale: Locale) -> str:
    """Babel is slow, and the advice for thousands of items shows the same few numbers."""
    pattern = f"#,##0.{'0' * decimals}" if decimals else "#,##0"
    return numbers.format_decimal(0 if round(value, decimals) == 0 else value, pattern, locale)


class Language:
    """A site's language, always named `t`. Calling it translates a message and fills in its {names}."""

    def __init__(self, code: str, currency: str = "") -> None:
        self.code, self._locale = code, Locale.parse(_REGIONS.get(code, code))
        self.currency = numbers.get_currency_symbol(currency, self._locale) if currency else ""
        self.tag = str(self._locale).replace("_", "-")
        """As a browser names the language and its formats."""
        self.decimal_mark = numbers.get_decimal_symbol(self._locale)
        self.translations = _translations(code)

    def __call__(self, message: str, **values: object) -> str:
        return self.translations.gettext(message).format(**values)

    def count(self, one: str, many: str, n: float, **values: object) -> str:
        return self.translations.ngettext(one, many, int(n)).format(n=self.number(n), **values)

    def number(self, value: float | None, decimals: int = 0) -> str:
        if value is None or not math.isfinite(value):
            return NO_VALUE
        if abs(value) >= 1e15:
            return numbers.format_scientific(float(f"{value:.2g}"), locale=self._locale)
        return _decimal(float(value), decimals, self._locale)

    def plain(self, value: float | None, digits: int = 6) -> str:
        """Format to at most so many significant digits, with no trailing zeros."""
        if value is None or not math.isfinite(value):
            return NO_VALUE
        mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
        decimals = len(mantissa.partition(".")[2].rstrip("0")) - int(exponent)
        return self.number(float(f"{mantissa}e{exponent}"), min(max(decimals, 0), 12))

    def compact(self, value: float | None) -> str:
        """Format for an axis or a narrow column: from 100,000 on, in a short form such as 1.2M."""
        if value is None or not 1e5 <= abs(value) < 1e15:
            return self.plain(value, 5)
        rounded = float(f"{value:.3g}")
        return numbers.format_compact_decimal(rounded, locale=self._locale, fraction_digits=2)

    def hours(self, value: float | None) -> str:
        if value is None or not math.isfinite(value):
            return NO_VALUE
        if value >= 1000 or value == 0:
            return self.in_hours(self.number(value))
        return self.in_hours(self.number(value, 1 if value >= 0.1 else 2))

    def in_hours(self, number: str) -> str:
        return self("{n}\u00a0h", n=number)

    def failures(self, n: float) -> str:
        return self.count("{n} failure", "{n} failures", n)

    def percent(self, share: float | None, decimals: int = 1) -> str:
        """Format a share. With decimals, add more of them before rounding up to 100%."""
        if share is None or not math.isfinite(share):
            return NO_VALUE
        while decimals and decimals < 4 and share < 1 and round(100 * share, decimals) == 100:
            decimals += 1
        return self("{n}%", n=self.number(100 * share, decimals))

    def money(self, value: float | None, is_rough: bool = False) -> str:
        amount = self.number(value)
        if is_rough and value is not None and abs(value) >= 1e7:
            amount = self.compact(value)
        if not self.currency or amount == NO_VALUE:
            return amount
        if not self._locale.currency_formats["standard"].pattern.startswith("\u00a4"):
            return f"{amount}\u00a0{self.currency}"
        gap = "\u00a0" if self.currency[-1].isalpha() else ""
        return self.currency + gap + amount

    def between(self, low: str, high: str) -> str:
        return low if low == high else self("{low} to {high}", low=low, high=high)

    def day(self, day: date, pattern: str = "d MMMM y") -> str:
        return dates.format_date(day, pattern, self._locale)

    def short_day(self, day: date) -> str:
        return self.day(day, "d MMM y")

    def month(self, period: str, pattern: str = "MMMM y") -> str:
        return self.day(date.fromisoformat(f"{period}-01"), pattern)

    def marked_month(self, period: str, part_months: Collection[str], pattern: str = "MMMM y") -> str:
        """Name a month, and say so if the log covers only a part of it."""
        month = self.month(period, pattern)
        return self("{month} (part)", month=month) if period in part_months else month

    def starred_month(self, period: str, part_months: Collection[str]) -> str:
        """Name a month where there is little room. The caller explains the star of a part month."""
        return self.month(period, "MMM") + ("*" if period in part_months else "")

    def listing(self, names: list[str], most: int = 6) -> str:
        if len(names) > most:
            names = [*names[: most - 1], self("{n} more", n=self.number(len(names) - most + 1))]
        return lists.format_list(names, locale=self._locale)


def sentences(*parts: str) -> str:
    """Join the parts that are not blank, with spaces."""
    return " ".join(filter(None, parts))

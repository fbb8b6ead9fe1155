"""Sentences through gettext, and numbers and dates through Babel, in the site's language."""

import math
from datetime import date
from importlib.resources import files

from babel import dates, lists, numbers
from babel.support import Translations

NO_VALUE = "\u2013"

_REGIONS = {"en": "en_GB"}


class Language:
    """Calling it translates a message and fills in its {names}."""

    def __init__(self, code: str, currency: str = "") -> None:
        self.code, self._currency, self._locale = code, currency, _REGIONS.get(code, code)
        self.translations = Translations.load(str(files("wearout.templates") / "locale"), [code])

    def __call__(self, message: str, **values: object) -> str:
        return self.translations.gettext(message).format(**values)

    def count(self, one: str, many: str, n: float, **values: object) -> str:
        return self.translations.ngettext(one, many, int(n)).format(n=self.number(n), **values)

    def number(self, value: float | None, decimals: int = 0) -> str:
        if value is None or not math.isfinite(value):
            return NO_VALUE
        return numbers.format_decimal(
            float(value), "#,##0" + ("." + "0" * decimals) * bool(decimals), self._locale
        )

    def hours(self, value: float | None) -> str:
        if value is None or not math.isfinite(value):
            return NO_VALUE
        return self(
            "{n}\u00a0h", n=self.number(value, 0 if value >= 1000 or value == 0 else 1 if value >= 0.1 else 2)
        )

    def percent(self, share: float | None, decimals: int = 1) -> str:
        """Never 100% for a share that is short of it."""
        if share is None or not math.isfinite(share):
            return NO_VALUE
        while decimals and decimals < 4 and share < 1 and round(100 * share, decimals) == 100:
            decimals += 1
        return self("{n}%", n=self.number(100 * share, decimals))

    def money(self, value: float | None) -> str:
        amount = self.number(value)
        return f"{self._currency}\u00a0{amount}" if self._currency and amount != NO_VALUE else amount

    def day(self, day: date, pattern: str = "d MMMM y") -> str:
        return dates.format_date(day, pattern, self._locale)

    def month(self, period: str, pattern: str = "MMMM y") -> str:
        return self.day(date.fromisoformat(f"{period}-01"), pattern)

    def listing(self, names: list[str], most: int = 6) -> str:
        shown = (
            names
            if len(names) <= most
            else [*names[: most - 1], self("{n} more", n=self.number(len(names) - most + 1))]
        )
        return lists.format_list(shown, locale=self._locale)

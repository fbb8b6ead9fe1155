"""Compare the forecast that the site would have had at the end of each month with what followed."""

from collections import deque
from typing import NamedTuple

import numpy as np
import pandas as pd

from wearout.transforms.core.arrays import Floats
from wearout.transforms.core.localtime import HOUR, month_number, month_starts, period_name
from wearout.transforms.plan.forecast.history import MonthlyHistory
from wearout.transforms.plan.forecast.ranges import amount_range, count_range, widening
from wearout.transforms.plan.forecast.rates import Outlook, outlooks
from wearout.transforms.plan.previous import read_previous
from wearout.transforms.settings.inputs import Previous
from wearout.transforms.tables.plan import BACKTEST

HORIZONS = {"month": 1, "year": 12}

_QUANTITIES = ("failures", "downtime_hours")
_FEWEST_MONTHS, _MOST_MONTHS = 3, 120
_MONTHS_THAT_A_SWAY_LASTS = 3
_KEY = [column.name for column in BACKTEST.key]

_Errors = dict[str, dict[str, Floats]]
"""By quantity and horizon, each forecast's squared error over its variance."""


class Backtest(NamedTuple):
    """The outlook from the cut-off, and what the past forecasts have to say of it."""

    outlook: Outlook
    rows: pd.DataFrame
    widening: dict[tuple[str, str], float]
    """By horizon and quantity, of the site's variance."""
    drift: dict[str, float]
    """By horizon, the variance of an item's true rate about its forecast, relative to its square."""
    actual: pd.DataFrame
    """The site's `quantity` in each whole `period`."""


class _Record:
    """The forecasts for one horizon whose time has passed."""

    def __init__(self, months: int) -> None:
        self.months = months
        self.totals: list[list[list[float]]] = []
        """For each forecast and quantity, the site's mean, variance and outcome."""
        self._excess = self._squares = 0.0

    def add(self, outlook: Outlook, calendar_hours: float, failures: Floats, hours: float) -> None:
        mean, variance = outlook.failures(calendar_hours)
        self.totals.append(
            [
                [mean.sum(), variance.sum(), failures.sum()],
                [(mean * outlook.size).sum(), (variance * outlook.square).sum(), hours],
            ]
        )
        self._excess += ((failures - mean) ** 2 - variance)[mean > 0].sum()
        self._squares += (mean**2).sum()

    @property
    def drift(self) -> float:
        return max(self._excess, 0) / self._squares if self._squares else 0.0

    def squared_errors(self, quantity: int) -> Floats:
        mean, variance, actual = np.reshape(self.totals, (-1, len(_QUANTITIES), 3))[:, quantity].T
        return (actual - mean) ** 2 / np.where(variance > 0, variance, np.nan)


def hours_ahead(month: int, months: int, timezone: str) -> float:
    """Count the hours in the `months` that follow `month`."""
    return float(np.diff(month_starts(month + 1 + np.array([0, months]), timezone))[0] / HOUR)


def backtest(past: MonthlyHistory, whole_months: int) -> Backtest:
    """Score the forecasts for the first `whole_months` of the past, which are complete."""
    records = {horizon: _Record(months) for horizon, months in HORIZONS.items()}
    earlier: deque[tuple[Outlook, Floats]] = deque(maxlen=max(HORIZONS.values()))
    so_far, site_failures = np.zeros(len(past.asset_of_item)), []
    for at, (month, outlook) in enumerate(outlooks(past)):
        so_far = so_far + month.failures
        site_failures.append(month.failures.sum())
        for record in records.values():
            if at < whole_months and at - record.months >= _FEWEST_MONTHS - 1:
                (then, until_then), ahead = earlier[-record.months], slice(at + 1 - record.months, at + 1)
                hours = past.calendar_hours[ahead].sum(), past.site_hours[ahead].sum()
                record.add(then, hours[0], so_far - until_then, hours[1])
        earlier.append((outlook, so_far))

    errors = {
        quantity: {horizon: record.squared_errors(nth) for horizon, record in records.items()}
        for nth, quantity in enumerate(_QUANTITIES)
    }
    widenings = {
        (horizon, quantity): _widening_at(whole_months - _FEWEST_MONTHS, horizon, quantity, errors)
        for horizon in HORIZONS
        for quantity in _QUANTITIES
    }
    periods = [period_name(each) for each in past.months]
    actual = pd.DataFrame({"period": periods, "failures": site_failures, "downtime_hours": past.site_hours})
    return Backtest(
        outlook,
        _rows(records, errors, periods),
        widenings,
        {horizon: record.drift for horizon, record in records.items()},
        actual[:whole_months]
        .tail(_MOST_MONTHS)
        .melt("period", var_name="quantity", value_name="actual")
        .dropna(),
    )


def with_sealed(record: Backtest, previous: Previous | None) -> pd.DataFrame:
    """Put the month's forecasts that earlier runs sealed in place of those that were worked out again.

    Their outcomes are counted anew, so a row that comes late mends them.
    """
    if previous is None:
        return record.rows
    following = period_name(month_number(previous.run_id.partition(".")[0]) + 1)
    newest = read_previous(previous, "site_forecast").assign(period=following, sealed_by=previous.run_id)
    older = read_previous(previous, "backtest").dropna(subset="sealed_by")
    names = [*_KEY, "expected", "lower", "upper", "sealed_by"]
    sealed = pd.concat([newest[names], older[names]]).astype(dict.fromkeys(_KEY, "str"))
    sealed = sealed[sealed["horizon"] == "month"].merge(record.actual, on=["quantity", "period"])
    sealed = sealed.assign(is_within=sealed["actual"].between(sealed["lower"], sealed["upper"]))
    rows = pd.concat([sealed, record.rows]).drop_duplicates(_KEY)
    return rows.sort_values(["quantity", "horizon", "period"], ascending=[False, True, True])


def _rows(records: dict[str, _Record], errors: _Errors, periods: list[str]) -> pd.DataFrame:
    """Give each forecast of the last ten years the range that it would have had."""
    rows, first = [], max(len(periods) - _MOST_MONTHS - _FEWEST_MONTHS, 0)
    for horizon, record in records.items():
        for at in range(first, len(record.totals)):
            counts, hours = record.totals[at]
            widen = [_widening_at(at, horizon, quantity, errors) for quantity in _QUANTITIES]
            count = count_range(counts[0], counts[1], widen[0])
            ranges = count, amount_range(hours[0], hours[1], count, widen[1])
            for quantity, ends, (_, variance, actual) in zip(
                _QUANTITIES, ranges, (counts, hours), strict=True
            ):
                if variance > 0 and not np.isnan(actual):
                    expected, lower, upper = map(float, ends.values())
                    period, is_within = periods[at + _FEWEST_MONTHS], lower <= actual <= upper
                    rows.append((horizon, quantity, period, expected, lower, upper, actual, is_within, None))
    table = pd.DataFrame(rows, columns=BACKTEST.names)
    return table.sort_values("quantity", ascending=False, kind="stable")


def _widening_at(at: int, horizon: str, quantity: str, errors: _Errors) -> float:
    """Use the errors known when forecast `at` was made. Until years have been seen, months stand in for them.

    What sways a month's count beyond chance often lasts, and so sways a year's by more.
    """
    monthly, yearly = (each[: max(at + 1 - HORIZONS[name], 0)] for name, each in errors[quantity].items())
    usual = widening(monthly[~np.isnan(monthly)])
    if horizon == "month":
        return usual
    if quantity == "failures":
        usual = max(usual, 1 + _MONTHS_THAT_A_SWAY_LASTS * (usual - 1))
    return widening(yearly[~np.isnan(yearly)], usual, HORIZONS["year"] // 2)

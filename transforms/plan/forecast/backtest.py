"""Compare the forecast that the site would have had at the end of each month with what followed."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from wearout.transforms.core.arrays import Floats
from wearout.transforms.core.localtime import HOUR, month_starts, period_name
from wearout.transforms.plan.forecast.history import MonthlyHistory
from wearout.transforms.plan.forecast.ranges import range_of, widening
from wearout.transforms.plan.forecast.rates import Outlook
from wearout.transforms.tables.plan import BACKTEST

HORIZONS = {"month": 1, "year": 12}

_FEWEST_MONTHS = 3


class Backtest(NamedTuple):
    """What the past forecasts have to say of the next."""

    rows: pd.DataFrame
    widening: dict[tuple[str, str], float]
    """By horizon and quantity, of the site's variance."""
    drift: dict[str, float]
    """By horizon, the variance of an item's true rate about its forecast, relative to its square."""


def hours_ahead(month: int, months: int, timezone: str) -> float:
    """Count the hours in the `months` that follow `month`."""
    return float(np.diff(month_starts(month + 1 + np.array([0, months]), timezone))[0] / HOUR)


def backtest(past: MonthlyHistory, outlooks: Sequence[Outlook], whole_months: int) -> Backtest:
    """Score the forecasts for the first `whole_months` of the past, which are complete."""
    totals, drift = {}, {}
    for horizon, months in HORIZONS.items():
        totals[horizon], drift[horizon] = _totals(past, outlooks, months, whole_months)
    rows, widenings = [], {}
    fewest: dict[tuple[str, int], Floats] = {}
    for nth, quantity in enumerate(("failures", "downtime_hours")):
        errors = {horizon: _squared_errors(*each[:, nth].T) for horizon, each in totals.items()}
        for horizon in HORIZONS:
            widenings[horizon, quantity] = _widening_at(whole_months - _FEWEST_MONTHS, horizon, errors)
            for at in np.flatnonzero(~np.isnan(errors[horizon])).tolist():
                mean, variance, actual = totals[horizon][at, nth]
                ends = range_of(mean, variance, _widening_at(at, horizon, errors), fewest.get((horizon, at)))
                fewest[horizon, at] = ends["lower"]
                expected, lower, upper = map(float, ends.values())
                period = period_name(past.months[at + _FEWEST_MONTHS])
                rows.append(
                    (horizon, quantity, period, expected, lower, upper, actual, lower <= actual <= upper)
                )
    return Backtest(pd.DataFrame(rows, columns=BACKTEST.names), widenings, drift)


def _totals(
    past: MonthlyHistory, outlooks: Sequence[Outlook], months: int, whole_months: int
) -> tuple[Floats, float]:
    """Give the site's mean, variance and outcome by forecast and quantity, and the items' drift."""
    origins = range(_FEWEST_MONTHS - 1, whole_months - months)
    totals, excess, squares = np.zeros((len(origins), 2, 3)), 0.0, 0.0
    for at, origin in enumerate(origins):
        outlook, ahead = outlooks[origin], slice(origin + 1, origin + 1 + months)
        mean, variance = outlook.failures(past.calendar_hours[ahead].sum())
        failures = past.failures[ahead].sum(axis=0)
        totals[at] = [
            [mean.sum(), variance.sum(), failures.sum()],
            [(mean * outlook.size).sum(), (variance * outlook.square).sum(), past.site_hours[ahead].sum()],
        ]
        excess += ((failures - mean) ** 2 - variance)[mean > 0].sum()
        squares += (mean**2).sum()
    return totals, max(excess, 0) / squares if squares else 0.0


def _squared_errors(mean: Floats, variance: Floats, actual: Floats) -> Floats:
    return (actual - mean) ** 2 / np.where(variance > 0, variance, np.nan)


def _widening_at(at: int, horizon: str, errors: dict[str, Floats]) -> float:
    """Use the errors known when forecast `at` was made. A year's are taken to be like a month's at first."""
    monthly, yearly = (each[: max(at + 1 - HORIZONS[name], 0)] for name, each in errors.items())
    usual = widening(monthly[~np.isnan(monthly)])
    return usual if horizon == "month" else widening(yearly[~np.isnan(yearly)], usual, HORIZONS["year"] // 2)

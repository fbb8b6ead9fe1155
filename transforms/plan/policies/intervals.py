"""The intervals that plants use, and the choice among them."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from wearout.transforms.core.arrays import Bools, Floats, Ints
from wearout.transforms.core.localtime import YEAR_HOURS
from wearout.transforms.plan.items import Items

DAY_HOURS, WEEK_HOURS, MONTH_HOURS = 24, 168, 730
INTERVALS = np.array(
    sorted(
        [days * DAY_HOURS for days in (1, 2, 3, 5, 10)]
        + [weeks * WEEK_HOURS for weeks in (1, 2, 3, 6)]
        + [months * MONTH_HOURS for months in (1, 2, 3, 4, 6, 9, 18)]
        + [years * YEAR_HOURS for years in (1, 2, 3, 4, 5, 7, 10)]
    ),
    float,
)
"""In operating hours."""

_NEARLY_AS_GOOD = 0.05
_STANDING_COLUMNS = 2
"""The first columns of `Candidates.hours`: the intervals that already stand."""


class Intervals(NamedTuple):
    """The columns of `advice` that describe an interval, indexed by item."""

    interval_hours: pd.Series
    interval_hours_lower: pd.Series | None = None
    interval_hours_upper: pd.Series | None = None
    is_held: pd.Series | bool = False


class Candidates(NamedTuple):
    at: Ints
    """The items."""
    hours: Floats
    """A row for each: the earlier interval and the present one, or NaN for either, and then `INTERVALS`."""
    is_allowed: Bools

    @property
    def was_advised(self) -> Bools:
        """Whether the item had an interval for the same reason last month."""
        return ~np.isnan(self.hours[:, 0])


def round_down(hours: Floats) -> Floats:
    """Round to an interval that plants use, so that a reliability which holds at `hours` still does."""
    at = np.searchsorted(INTERVALS, hours * (1 + 1e-9), side="right") - 1
    return np.where(np.isnan(hours), np.nan, INTERVALS[np.maximum(at, 0)])


def candidates(items: Items, at: Ints, task: str, reason: str) -> Candidates:
    """List the intervals to choose from. None may be longer than a statutory one."""
    earlier = items.earlier.interval_hours.where(items.earlier.reason == reason)
    current = items.practice.interval_hours.where(items.practice.task == task)
    longest = current.where(items.practice.policy == "statutory").fillna(np.inf)
    usual = np.broadcast_to(INTERVALS, (len(at), len(INTERVALS)))
    hours = np.column_stack([earlier.to_numpy(float)[at], current.to_numpy(float)[at], usual])
    return Candidates(at, hours, hours <= longest.to_numpy(float)[at, None])


def lowest_cost(options: Candidates, costs: Floats) -> Floats:
    return np.fmin.reduce(costs, axis=1, where=options.is_allowed, initial=np.inf)


def choose(options: Candidates, costs: Floats, run_to_failure: Floats | float = np.nan) -> Intervals:
    """Take the cheapest interval, unless one that already stands is nearly as good.

    Nearly as good means within 5% of the lowest cost, and keeping half of its saving over `run_to_failure`.
    """
    lowest = lowest_cost(options, costs)
    margin = np.fmin(_NEARLY_AS_GOOD * lowest, np.maximum(run_to_failure - lowest, 0) / 2)
    is_near = options.is_allowed & (costs <= (lowest + margin)[:, None])
    near = np.where(is_near, options.hours, np.nan)
    rows = np.arange(len(near))
    best = options.hours[rows, np.argmin(np.where(is_near, costs, np.inf), axis=1)]
    first_near = options.hours[rows, np.argmax(is_near, axis=1)]
    chosen = np.where(is_near[:, :_STANDING_COLUMNS].any(axis=1), first_near, best)
    return Intervals(
        interval_hours=pd.Series(chosen, options.at),
        interval_hours_lower=pd.Series(np.fmin.reduce(near, axis=1), options.at),
        interval_hours_upper=pd.Series(np.fmax.reduce(near, axis=1), options.at),
        is_held=pd.Series(chosen != best, options.at),
    )

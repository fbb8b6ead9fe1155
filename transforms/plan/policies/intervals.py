"""The intervals that plants use, and the choice among them."""

from typing import NamedTuple

import numpy as np

from wearout.transforms.core.arrays import Bools, Floats, Ints
from wearout.transforms.core.localtime import YEAR_HOURS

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


class Choice(NamedTuple):
    column: Ints
    best: Ints
    is_held: Bools
    lower: Floats
    upper: Floats


def round_down(hours: Floats) -> Floats:
    """To an interval that plants use, so that a reliability which holds at `hours` still does."""
    at = np.searchsorted(INTERVALS, hours * (1 + 1e-9), side="right") - 1
    return np.where(np.isnan(hours), np.nan, INTERVALS[np.maximum(at, 0)])


def with_standing(*standing: Floats) -> Floats:
    """For each item, the intervals that would stand if they are nearly the best, and then `INTERVALS`."""
    return np.column_stack([*standing, np.broadcast_to(INTERVALS, (len(standing[0]), len(INTERVALS)))])


def choose(hours: Floats, costs: Floats, if_left: Floats, longest: Floats) -> Choice:
    """`hours` are from `with_standing`. None is taken that exceeds an item's `longest`.

    Nearly as good is within 5% of the lowest cost, and keeping half of its saving over `if_left`.
    """
    rows, standing = np.arange(len(hours)), hours.shape[1] - len(INTERVALS)
    costs = np.where(np.isnan(costs) | (hours > longest[:, None]), np.inf, costs)
    best = np.argmin(costs, axis=1)
    lowest = costs[rows, best]
    margin = np.fmin(_NEARLY_AS_GOOD * lowest, np.maximum(if_left - lowest, 0) / 2)
    is_near = costs <= (lowest + margin)[:, None]
    column = np.where(is_near[:, :standing].any(axis=1), np.argmax(is_near, axis=1), best)
    near = np.where(is_near, hours, np.nan)
    is_held = hours[rows, column] != hours[rows, best]
    return Choice(column, best, is_held, np.fmin.reduce(near, axis=1), np.fmax.reduce(near, axis=1))

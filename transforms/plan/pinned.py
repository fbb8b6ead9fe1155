"""Life models that the site has pinned in, the figures that the posterior gives for other items out."""

import numpy as np
import pandas as pd

from wearout.transforms.life.numerics import quietly
from wearout.transforms.plan.posterior import WEAR_OUT_SHAPE
from wearout.transforms.plan.replacement import INTERVALS, Rates
from wearout.transforms.systems.lives import by_family
from wearout.transforms.tables.schema import ITEM_NAMES

_SHARES_FAILED = np.array([0.1, 0.9])
_AGES = np.linspace(0, 1, 41) ** 1.5


@quietly
def wears_out(pinned: pd.DataFrame) -> pd.Series:
    """By the shape of the Weibull with the same ages of 10% and 90% failed."""
    ages = np.empty((len(pinned), 2))
    for at, life in by_family(pinned):
        ages[at] = life.quantile(_SHARES_FAILED)
    shape = np.diff(np.log(-np.log1p(-_SHARES_FAILED))) / np.diff(np.log(ages))[:, 0]
    return pd.Series(shape > WEAR_OUT_SHAPE + 1e-9, pinned.index)


def pinned_rates(pinned: pd.DataFrame) -> Rates:
    planned, failures = np.empty((2, len(pinned), len(INTERVALS)))
    if_left = np.empty(len(pinned))
    for at, life in by_family(pinned):
        cycle = life.restricted_mean(INTERVALS)
        planned[at], failures[at] = life.reliability(INTERVALS) / cycle, life.unreliability(INTERVALS) / cycle
        if_left[at] = 1 / life.restricted_mean(np.array(1e300))[:, 0]
    return Rates(planned, failures, if_left)


def pinned_curves(pinned: pd.DataFrame) -> pd.DataFrame:
    """Rows of `advice_curves`. A pinned model has no doubt, so its limits are the curve itself."""
    hours, reliability = np.empty((2, len(pinned), len(_AGES)))
    for at, life in by_family(pinned):
        hours[at] = life.quantile(_SHARES_FAILED[1:]) * _AGES
        reliability[at] = life.reliability(hours[at])
    names = pinned[ITEM_NAMES].take(np.repeat(np.arange(len(pinned)), len(_AGES)))
    curves = dict.fromkeys(("reliability", "reliability_lower", "reliability_upper"), reliability.ravel())
    return names.assign(hours=hours.ravel(), **curves)

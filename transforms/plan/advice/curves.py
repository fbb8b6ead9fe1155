"""The beliefs in, the curves that go with the advice for the worst items out."""

from functools import partial

import numpy as np
import pandas as pd

from wearout.transforms.core.arrays import Floats, Ints
from wearout.transforms.life.families import Life
from wearout.transforms.plan.advice.tables import Advice
from wearout.transforms.plan.beliefs import hazard_at, limits, reliability_at
from wearout.transforms.plan.draws import FINE
from wearout.transforms.plan.policies.pricing import Prices
from wearout.transforms.plan.policies.replacement import cost_rate, job_rates, log_reliability_with_pm
from wearout.transforms.tables.schema import ITEM_NAMES

_MOST_ITEMS = 20
_AGES = np.linspace(0, 1, 41) ** 1.5
_LAST_RELIABILITY = 0.1
_LONGEST_HOURS = 1e7
_INTERVAL_STEPS = np.linspace(0, 1, 40)


def advice_curves(prices: Prices, advice: Advice) -> dict[str, pd.DataFrame]:
    """The tables `advice_curves` and `interval_costs`."""
    items, models = prices.items, prices.models
    is_shown = models.has_curve & (items.is_critical | (not items.is_critical.any()))
    at = np.sort(items.rank[is_shown].nsmallest(_MOST_ITEMS).index)
    last = np.minimum(models.age_at(at, np.full((len(at), 1), _LAST_RELIABILITY)), _LONGEST_HOURS)
    every = advice.interval_hours.where(advice.task == "replace").to_numpy(float)[at, None]
    shortest, longest = np.fmin(last / 25, every / 2), np.fmax(last * 1.5, every * 1.5)
    ages, intervals = last * _AGES, shortest * (longest / shortest) ** _INTERVAL_STEPS

    reliability = models.summarise(at, limits, reliability_at, ages, size=FINE)
    hazard = np.where(ages[..., None] > 0, models.summarise(at, limits, hazard_at, ages, size=FINE), np.nan)
    with_pm = models.mean(at, partial(_with_pm, prices.planning.botched_share), ages, every)
    year = items.hours_a_year.to_numpy()[at, None]
    costs = (intervals, prices.per_job[at] * year, prices.per_failure[at] * year)
    cost = models.summarise(at, limits, partial(_cost, prices.planning.botched_share), *costs, size=FINE)
    return {
        "advice_curves": _rows(
            items.names,
            at,
            hours=ages,
            reliability=np.minimum(models.mean(at, reliability_at, ages), 1),
            reliability_lower=reliability[..., 0],
            reliability_upper=reliability[..., 2],
            reliability_with_pm=np.where(np.isnan(every), np.nan, np.minimum(with_pm, 1)),
            hazard=hazard[..., 1],
            hazard_lower=hazard[..., 0],
            hazard_upper=hazard[..., 2],
        ),
        "interval_costs": _rows(
            items.names,
            at,
            interval_hours=intervals,
            cost_per_year=prices.costs("replace", at, intervals) * year,
            cost_per_year_lower=cost[..., 0],
            cost_per_year_upper=cost[..., 2],
            run_to_failure_cost_per_year=prices.run_to_failure_cost("replace", at)[:, None] * year
            + 0 * intervals,
        ),
    }


def _rows(items: pd.DataFrame, at: Ints, **columns: Floats) -> pd.DataFrame:
    width = next(iter(columns.values())).shape[1]
    names = items[ITEM_NAMES].take(np.repeat(at, width)).reset_index(drop=True)
    return names.assign(**{name: values.ravel() for name, values in columns.items()})


def _with_pm(botched: float, life: Life, hours: Floats, every: Floats) -> Floats:
    return np.exp(log_reliability_with_pm(life, hours, every, botched))


def _cost(botched: float, life: Life, hours: Floats, per_job: Floats, per_failure: Floats) -> Floats:
    return cost_rate(job_rates(life, hours, botched), per_job, per_failure)

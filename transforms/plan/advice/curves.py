"""Compute reliability, hazard and cost curves for the worst items, and for those that wear out."""

from functools import partial

import numpy as np
import pandas as pd

from wearout.transforms.core.arrays import Floats, Ints
from wearout.transforms.life.families import Life
from wearout.transforms.life.item_model.drawn import items_to_draw
from wearout.transforms.life.item_model.models import FINE, age_at, hazard_at, limits, reliability_at
from wearout.transforms.plan.advice.tables import Advice
from wearout.transforms.plan.policies.pricing import PlanContext
from wearout.transforms.plan.policies.replacement import cost_rate, job_rates, log_reliability_with_pm

_AGES = np.linspace(0, 1, 41) ** 1.5
_LAST_SHARE_FAILED = 0.9
_LONGEST_HOURS = 1e7
_INTERVAL_STEPS = np.linspace(0, 1, 40)


def advice_curves(context: PlanContext, advice: Advice) -> dict[str, pd.DataFrame]:
    """Make the tables `advice_curves` and `interval_costs`."""
    items, models, botched = context.items, context.models, context.planning.botched_share
    at = items_to_draw(models, items.rank, items.is_critical)
    last = np.minimum(models.value(at, age_at, np.full((len(at), 1), _LAST_SHARE_FAILED)), _LONGEST_HOURS)
    every = advice.interval_hours.where(advice.task == "replace").to_numpy(float)[at, None]

    ages = last * _AGES
    with_pm = np.exp(models.value(at, partial(log_reliability_with_pm, botched=botched), ages, every))
    by_age = {
        "hours": ages,
        **models.with_limits("reliability", at, reliability_at, ages),
        **models.with_limits("hazard", at, hazard_at, np.where(ages > 0, ages, np.nan)),
        "reliability_with_pm": np.where(np.isnan(every), np.nan, with_pm),
    }

    def cost(life: Life, hours: Floats, per_job: Floats, per_failure: Floats) -> Floats:
        return cost_rate(job_rates(life, hours, botched), per_job, per_failure)

    shortest, longest = np.fmin(last / 25, every / 2), np.fmax(last * 1.5, every * 1.5)
    intervals = shortest * (longest / shortest) ** _INTERVAL_STEPS
    year = items.hours_a_year.to_numpy()[at, None]
    ends = models.summarise(
        at, limits, cost, intervals, context.per_job[at], context.per_failure[at], size=FINE
    )
    by_interval = {
        "interval_hours": intervals,
        "cost_per_year": context.costs("replace", at, intervals) * year,
        "cost_per_year_lower": ends[..., 0] * year,
        "cost_per_year_upper": ends[..., 1] * year,
        "run_to_failure_cost_per_year": context.run_to_failure_cost("replace", at)[:, None] * year,
    }
    return {
        "advice_curves": _rows(items.names, at, by_age),
        "interval_costs": _rows(items.names, at, by_interval),
    }


def _rows(names: pd.DataFrame, at: Ints, columns: dict[str, Floats]) -> pd.DataFrame:
    arrays = np.broadcast_arrays(*columns.values())
    rows = names.take(np.repeat(at, arrays[0].shape[1])).reset_index(drop=True)
    return rows.assign(**{name: values.ravel() for name, values in zip(columns, arrays, strict=True)})

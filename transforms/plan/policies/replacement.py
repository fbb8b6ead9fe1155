"""Replacing at a fixed age, or at failure if that comes first.

A `botched` share of the planned jobs causes a failure at once.
"""

import numpy as np

from wearout.transforms.core.arrays import Floats
from wearout.transforms.life.families import Life


def job_rates(life: Life, age_hours: Floats, botched: float = 0) -> Floats:
    """Give the planned jobs and the failures per operating hour in the long run, on the last axis.

    A cycle lasts the integral of R up to that age, not the mean life. The failures' reciprocal is the mean
    life under PM.
    """
    fails = life.unreliability(age_hours)
    per_cycle = 1 / life.restricted_mean(age_hours)
    planned = (1 - fails) * per_cycle
    return np.stack([planned, fails * per_cycle + botched * planned], axis=-1)


def cost_rate(rates: Floats, planned_cost: Floats, failure_cost: Floats) -> Floats:
    """Give the cost per operating hour. If costs are hours down, x / (1 + x) is the share of time down."""
    return planned_cost * rates[..., 0] + failure_cost * rates[..., 1]


def log_reliability_with_pm(life: Life, hours: Floats, interval_hours: Floats, botched: float = 0) -> Floats:
    """After n jobs the chance of no failure so far is ((1 - botched) R(T))^n R(t - nT). It never rises."""
    jobs, age = np.divmod(hours, interval_hours)
    per_job = life.log_reliability(interval_hours) + np.log1p(-botched)
    return np.where(jobs > 0, jobs * np.maximum(per_job, -1e300), 0) + life.log_reliability(age)

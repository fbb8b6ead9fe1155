"""What doing a task at an interval costs an item, and what that saves over running it to failure."""

from functools import partial

import numpy as np
import pandas as pd
from scipy.special import gammaincinv

from wearout.transforms.core.arrays import Floats, Ints
from wearout.transforms.life.families import Life
from wearout.transforms.life.numerics import ignore_float_errors
from wearout.transforms.plan.beliefs import Beliefs, failure_rate, limits
from wearout.transforms.plan.policies.group import group_rates
from wearout.transforms.plan.policies.overhaul import overhaul_rates
from wearout.transforms.plan.policies.replacement import cost_rate, job_rates


class Prices:
    """A model is `replace`, `overhaul` or `group`.

    Any other task has no price. Rates are per operating hour.
    """

    def __init__(self, items: pd.DataFrame, beliefs: Beliefs, botched: float) -> None:
        self.items, self.beliefs, self.botched = items, beliefs, botched
        self.per_job, self.per_failure, self._hours_a_year, self._shape, self._scale, self._age = (
            items[name].to_numpy(float)[:, None]
            for name in (
                "per_job",
                "per_failure",
                "hours_a_year",
                "power_law_shape",
                "power_law_scale",
                "operating_hours",
            )
        )
        self.is_worsening = ((items["verdict"] == "worsening") & (items["power_law_shape"] > 1)).to_numpy()

    @ignore_float_errors
    def rates(self, model: str, at: Ints, hours: Floats) -> Floats:
        if model == "overhaul":
            return overhaul_rates(self._shape[at], self._scale[at], hours)
        if model == "group":
            rates = group_rates(self.beliefs, at, hours)
            return rates + self.botched * rates[..., :1] * np.array([0, 1])
        return self.beliefs.mean(at, partial(job_rates, botched=self.botched), hours)

    def costs(self, model: str, at: Ints, hours: Floats) -> Floats:
        return cost_rate(self.rates(model, at, hours), self.per_job[at], self.per_failure[at])

    def failures_if_left(self, model: str, at: Ints) -> Floats:
        """An item that is getting worse is taken to stay as bad as it is now."""
        if model == "overhaul":
            return self._present_rate(at, self._shape[at])[:, 0]
        return self.beliefs.failures_if_left[at]

    def cost_if_left(self, model: str, at: Ints) -> Floats:
        return self.per_failure[at, 0] * self.failures_if_left(model, at)

    def model_of(self, task: pd.Series) -> pd.Series:
        """An overhaul of an item with no trend renews it, and is priced as a replacement."""
        return task.mask((task == "overhaul") & ~self.is_worsening[task.index], "replace")

    @ignore_float_errors
    def yearly(self, models: pd.Series, hours: pd.Series) -> pd.DataFrame:
        """Both are indexed by item, and so is the result. Items may repeat."""
        at, intervals = models.index.to_numpy(), hours.to_numpy(float)
        jobs, failures, if_left = np.full((3, len(at)), np.nan)
        for model in ("replace", "overhaul", "group"):
            if len(own := np.flatnonzero((models == model).to_numpy(bool) & (intervals > 0))):
                jobs[own], failures[own] = self.rates(model, at[own], intervals[own, None])[:, 0].T
                if_left[own] = self.failures_if_left(model, at[own])
        year, per_failure = self._hours_a_year[at, 0], self.per_failure[at, 0]
        cost = self.per_job[at, 0] * jobs + per_failure * failures
        figures = {
            "interval_hours": intervals,
            "jobs_per_year": jobs * year,
            "failures_per_year": failures * year,
            "failures_if_left_per_year": if_left * year,
            "mean_life_hours": 1 / np.where(failures > 1e-300, failures, np.nan),
            "cost_per_year": cost * year,
            "cost_if_left_per_year": per_failure * if_left * year,
            "saving_share": 1 - cost / (per_failure * if_left),
            "break_even_ratio": jobs / np.where(if_left > failures, if_left - failures, np.nan),
        }
        return pd.DataFrame(figures, index=at)

    @ignore_float_errors
    def doubt(self, models: pd.Series, hours: pd.Series) -> pd.DataFrame:
        """The range of the yearly saving, and the chance of any. A group's has none."""
        found = np.full((len(models), 3), np.nan)
        at, intervals = models.index.to_numpy(), hours.to_numpy(float)[:, None]
        own = np.flatnonzero(models == "replace")
        arrays = (intervals[own], self.per_job[at[own]], self.per_failure[at[own]])
        found[own] = self.beliefs.spread(at[own], _range_and_chance, self._saving, *arrays)
        own = np.flatnonzero(models == "overhaul")
        found[own] = _range_and_chance(self._overhaul_savings(at[own], intervals[own]))
        found[:, :2] *= self._hours_a_year[at]
        return pd.DataFrame(
            found, at, ["saving_per_year_lower", "saving_per_year_upper", "saving_probability"]
        )

    def _saving(self, life: Life, hours: Floats, per_job: Floats, per_failure: Floats) -> Floats:
        with_pm = cost_rate(job_rates(life, hours, self.botched), per_job, per_failure)
        return (per_failure * failure_rate(life) - with_pm)[:, 0]

    def _overhaul_savings(self, at: Ints, hours: Floats) -> Floats:
        """For equally likely shapes of the power law, each with the scale that gives the failures seen."""
        failures = (self._age[at] / self._scale[at]) ** self._shape[at]
        shares = (np.arange(100) + 0.5) / 100
        shapes = self._shape[at] * gammaincinv(failures, shares) / failures
        rates = overhaul_rates(shapes, self._age[at] / failures ** (1 / shapes), hours)
        with_pm = cost_rate(rates, self.per_job[at], self.per_failure[at])
        return self.per_failure[at] * self._present_rate(at, shapes) - with_pm

    def _present_rate(self, at: Ints, shapes: Floats) -> Floats:
        return shapes * (self._age[at] / self._scale[at]) ** self._shape[at] / self._age[at]


def _range_and_chance(savings: Floats) -> Floats:
    return np.column_stack([limits(savings)[:, ::2], (savings > 0).mean(axis=1)])

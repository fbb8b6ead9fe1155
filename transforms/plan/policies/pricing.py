"""Price a task at an interval, and what it saves over running the item to failure."""

from functools import cached_property, partial
from typing import Literal, get_args

import numpy as np
import pandas as pd
from scipy.special import gammaincinv

from wearout.transforms.core.arrays import Bools, Floats, Ints
from wearout.transforms.life.families import Life
from wearout.transforms.life.item_model.models import LifeModels, failure_rate, limits
from wearout.transforms.life.numerics import ignore_float_errors
from wearout.transforms.plan.items import Items
from wearout.transforms.plan.policies.group import group_rates
from wearout.transforms.plan.policies.intervals import INTERVALS, Intervals, candidates, choose, lowest_cost
from wearout.transforms.plan.policies.overhaul import overhaul_rates
from wearout.transforms.plan.policies.replacement import cost_rate, job_rates
from wearout.transforms.settings.planning import Planning

Method = Literal["replace", "overhaul", "group"]
"""The ways in which a task is priced. Any other task has no price."""

RENEWING_TASKS = ("replace", "overhaul")

_LEAST_SAVING = {"cost": 0.05, "downtime": 0.05, "assumed_ratio": 0.1}


class PlanContext:
    """The items, their life models and the settings, from which any interval can be priced.

    `at` numbers the items in question, and `hours` has a row of intervals for each. Rates and costs are per
    operating hour.
    """

    def __init__(self, items: Items, models: LifeModels, planning: Planning) -> None:
        self.items, self.models, self.planning = items, models, planning
        self.per_job, self.per_failure = _column(items.costs.per_job), _column(items.costs.per_failure)
        self.is_worsening = ((items.trend.verdict == "worsening") & (items.trend.shape > 1)).to_numpy()
        self._shape, self._scale = _column(items.trend.shape), _column(items.trend.scale)
        self._age = _column(items.trend.operating_hours)
        self._hours_a_year = _column(items.hours_a_year)

    @ignore_float_errors
    def rates(self, method: Method, at: Ints, hours: Floats) -> Floats:
        """Give the rates of planned jobs and of failures, on the last axis."""
        botched = self.planning.botched_share
        if method == "overhaul":
            return overhaul_rates(self._shape[at], self._scale[at], hours)
        if method == "group":
            return group_rates(self.models, at, hours, botched)
        return self.models.expected(at, partial(job_rates, botched=botched), hours)

    def costs(self, method: Method, at: Ints, hours: Floats) -> Floats:
        return cost_rate(self.rates(method, at, hours), self.per_job[at], self.per_failure[at])

    def run_to_failure_rate(self, method: Method, at: Ints) -> Floats:
        """An item that is getting worse is taken to stay as bad as it is now."""
        if method == "overhaul":
            return self._present_rate(at, self._shape[at])[:, 0]
        return self.models.failure_rate[at]

    def run_to_failure_cost(self, method: Method, at: Ints) -> Floats:
        return self.per_failure[at, 0] * self.run_to_failure_rate(method, at)

    def method_for(self, task: pd.Series) -> pd.Series:
        """An overhaul of an item with no trend renews it, and is priced as a replacement."""
        return task.mask((task == "overhaul") & ~self.is_worsening[task.index], "replace")

    def cheapest(self, task: Method, reason: str, at: Ints) -> tuple[Intervals, Bools]:
        """Choose intervals for these items, and flag among all items those whose interval saves enough.

        An item that had advice for the same `reason` last month needs only half the saving.
        """
        options = candidates(self.items, at, task, reason)
        costs, run_to_failure = self.costs(task, at, options.hours), self.run_to_failure_cost(task, at)
        least = self.items.costs.basis.map(_LEAST_SAVING).to_numpy(float)[at]
        least = np.where(options.was_advised, least / 2, least)
        pays = np.zeros(len(self.items), bool)
        pays[at] = 1 - lowest_cost(options, costs) / run_to_failure >= least
        return choose(options, costs, run_to_failure), pays

    @cached_property
    @ignore_float_errors
    def break_even_hours(self) -> pd.Series:
        """The longest job at which replacement saves enough, for items that wear and have no job length."""
        costs = self.items.costs
        at = np.flatnonzero(costs.assumed_job_hours.notna() & self.models.shows_wear_out)
        rates = self.rates("replace", at, np.broadcast_to(INTERVALS, (len(at), len(INTERVALS))))
        allowed = (1 - _LEAST_SAVING["cost"]) * self.run_to_failure_rate("replace", at)[:, None]
        dearest = np.fmax.reduce(self.per_failure[at] * (allowed - rates[..., 1]) / rates[..., 0], axis=1)
        hours = costs.assumed_job_hours + (pd.Series(dearest, at) - costs.per_job) / costs.per_hour
        return hours.where(hours > 0)

    @ignore_float_errors
    def yearly(self, methods: pd.Series, hours: pd.Series) -> pd.DataFrame:
        """Price one interval in each row. Arguments and result are indexed by item, which may repeat."""
        at, intervals = methods.index.to_numpy(), hours.to_numpy(float)
        jobs, failures, unmaintained = np.full((3, len(at)), np.nan)
        for method in get_args(Method):
            own = np.flatnonzero((methods == method).to_numpy(bool) & (intervals > 0))
            if len(own):
                jobs[own], failures[own] = self.rates(method, at[own], intervals[own, None])[:, 0].T
                unmaintained[own] = self.run_to_failure_rate(method, at[own])
        year, per_failure = self._hours_a_year[at, 0], self.per_failure[at, 0]
        cost = self.per_job[at, 0] * jobs + per_failure * failures
        figures = {
            "interval_hours": intervals,
            "jobs_per_year": jobs * year,
            "failures_per_year": failures * year,
            "run_to_failure_failures_per_year": unmaintained * year,
            "mean_life_hours": 1 / np.where(failures > 1e-300, failures, np.nan),
            "cost_per_year": cost * year,
            "run_to_failure_cost_per_year": per_failure * unmaintained * year,
            "saving_share": 1 - cost / (per_failure * unmaintained),
            "break_even_ratio": jobs / np.where(unmaintained > failures, unmaintained - failures, np.nan),
        }
        return pd.DataFrame(figures, index=at)

    @ignore_float_errors
    def saving_range(self, methods: pd.Series, hours: pd.Series) -> pd.DataFrame:
        """Give the 90% range of the yearly saving, and the chance of any. Group replacement has neither."""
        found = np.full((len(methods), 3), np.nan)
        at, intervals = methods.index.to_numpy(), _column(hours)
        own = np.flatnonzero(methods == "replace")
        arrays = (intervals[own], self.per_job[at[own]], self.per_failure[at[own]])
        found[own] = self.models.summarise(at[own], _range_and_chance, self._saving, *arrays)
        own = np.flatnonzero(methods == "overhaul")
        found[own] = _range_and_chance(self._overhaul_savings(at[own], intervals[own]))
        found[:, :2] *= self._hours_a_year[at]
        return pd.DataFrame(
            found, at, ["saving_per_year_lower", "saving_per_year_upper", "saving_probability"]
        )

    def _saving(self, life: Life, hours: Floats, per_job: Floats, per_failure: Floats) -> Floats:
        with_pm = cost_rate(job_rates(life, hours, self.planning.botched_share), per_job, per_failure)
        return (per_failure * failure_rate(life) - with_pm)[..., 0]

    def _overhaul_savings(self, at: Ints, hours: Floats) -> Floats:
        """Price equally likely shapes of the power law, each with the scale that gives the failures seen."""
        failures = (self._age[at] / self._scale[at]) ** self._shape[at]
        shares = (np.arange(100) + 0.5) / 100
        shapes = self._shape[at] * gammaincinv(failures, shares) / failures
        rates = overhaul_rates(shapes, self._age[at] / failures ** (1 / shapes), hours)
        with_pm = cost_rate(rates, self.per_job[at], self.per_failure[at])
        return self.per_failure[at] * self._present_rate(at, shapes) - with_pm

    def _present_rate(self, at: Ints, shapes: Floats) -> Floats:
        return shapes * (self._age[at] / self._scale[at]) ** self._shape[at] / self._age[at]


def _column(values: pd.Series) -> Floats:
    return values.to_numpy(float)[:, None]


def _range_and_chance(savings: Floats) -> Floats:
    return np.column_stack([limits(savings), (savings > 0).mean(axis=1)])

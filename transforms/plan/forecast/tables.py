"""Forecast the failures, hours down, spares and cost of the next month and year."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from wearout.transforms.core.arrays import Floats, Ints
from wearout.transforms.core.localtime import YEAR_HOURS, month_number
from wearout.transforms.history.fleet import item_numbers
from wearout.transforms.ingest.window import Window
from wearout.transforms.plan.advice.tables import Advice
from wearout.transforms.plan.forecast.backtest import HORIZONS, backtest, hours_ahead, with_sealed
from wearout.transforms.plan.forecast.history import MonthlyHistory
from wearout.transforms.plan.forecast.ranges import Range, amount_range, count_range
from wearout.transforms.plan.forecast.rates import Outlook, per_failure
from wearout.transforms.plan.forecast.spares import spares_used
from wearout.transforms.plan.items import Items
from wearout.transforms.plan.policies.pricing import PlanContext
from wearout.transforms.settings.inputs import Inputs
from wearout.transforms.tables.plan import FORECAST, SITE_FORECAST
from wearout.transforms.tables.schema import ITEM_NAMES, Tables

_PRIOR_LIVES = 2


class _Quantity(NamedTuple):
    """By item, what one failure adds to it, or NaN; and what planned work adds in a year."""

    name: str
    size: Floats
    square: Floats
    planned_as_is: Floats | float = 0
    planned_with_plan: Floats | float = 0
    size_with_plan: Floats | None = None

    @property
    def is_count(self) -> bool:
        return self.name in ("failures", "spares")


class _Failures(NamedTuple):
    """By item, those of so many years."""

    years: float
    mean: Floats
    by_chance: Floats
    """Their variance if they came by chance alone."""
    variance: Floats
    with_plan: Floats


def forecast(
    tables: Tables, stops: pd.DataFrame, context: PlanContext, advice: Advice, window: Window, inputs: Inputs
) -> dict[str, pd.DataFrame]:
    """Make the tables `forecast`, `site_forecast` and `backtest`."""
    items = context.items
    past = MonthlyHistory(tables, stops, items, window, "dormant" not in inputs.settings.findings.off)
    record = backtest(past, len(past.months) - bool(window.provisional))
    outlook = _with_unlogged_items(record.outlook, past, context)
    quantities = list(_quantities(outlook, past, tables["events"], items, advice, window))
    irregularity = _irregularity(tables["lives"], items)

    rows, totals = [], []
    for horizon, months in HORIZONS.items():
        hours = hours_ahead(month_number(window.period), months, window.timezone)
        mean, by_chance = outlook.failures(hours)
        # However regular an item is, a count in a given span can fall one either way.
        variance = irregularity * by_chance + np.maximum(1 - irregularity, 0) * np.minimum(mean, 1 / 6)
        failures = _Failures(
            hours / YEAR_HOURS,
            mean,
            by_chance,
            variance + record.drift[horizon] * mean**2,
            mean * advice.failure_ratio.to_numpy(),
        )
        for quantity in quantities:
            key = {"horizon": horizon, "quantity": quantity.name}
            at = np.flatnonzero((mean > 0) & ~np.isnan(quantity.size))
            own = _by_item(quantity, failures)
            rows.append(items.names.take(at).assign(**key, **{name: each[at] for name, each in own.items()}))
            if len(at) and (quantity.name != "cost" or len(at) == (mean > 0).sum()):
                usual = record.widening[horizon, "failures"]
                widening = record.widening.get((horizon, quantity.name), usual)
                totals.append(key | _for_site(quantity, failures, own, at, widening, usual))
    return {
        "forecast": pd.concat(rows).sort_index(kind="stable")[FORECAST.names],
        "site_forecast": pd.DataFrame(totals, columns=SITE_FORECAST.names),
        "backtest": with_sealed(record, inputs.previous),
    }


def _by_item(quantity: _Quantity, failures: _Failures) -> Range:
    _, size, square, as_is, with_plan, size_with_plan = quantity
    planned = as_is * failures.years
    mean = failures.mean * size + planned
    variance = failures.variance * size**2 + failures.by_chance * np.maximum(square - size**2, 0) + planned
    if quantity.is_count:
        ends = count_range(mean, variance)
    else:
        ends = amount_range(mean, variance, count_range(failures.mean, failures.variance))
    size = size if size_with_plan is None else size_with_plan
    return ends | {"expected_with_plan": failures.with_plan * size + with_plan * failures.years}


def _for_site(
    quantity: _Quantity, failures: _Failures, own: Range, at: Ints, widening: float, usual: float
) -> dict[str, float]:
    """Add up the items `at`. `usual` is the widening of the failures' own range."""
    mean = own["expected"][at].sum()
    variance = (failures.by_chance * quantity.square + quantity.planned_as_is * failures.years)[at].sum()
    if quantity.is_count:
        ends = count_range(mean, variance, widening)
    else:
        count = count_range(failures.mean[at].sum(), failures.by_chance[at].sum(), usual)
        ends = amount_range(mean, variance, count, widening)
    with_plan = own["expected_with_plan"][at].sum()
    return {name: float(each) for name, each in ends.items()} | {"expected_with_plan": with_plan}


def _with_unlogged_items(outlook: Outlook, past: MonthlyHistory, context: PlanContext) -> Outlook:
    """An item that has lives but no dated log fails at its model's rate. One out of service does not.

    Where its lives contradict a pinned model, they give the rate.
    """
    items, models = context.items, context.models
    is_unlogged, run = items.running_share.isna().to_numpy(), items.trend.operating_hours
    modelled = (items.complete_lives.clip(lower=0.5) / run).where(items.has_doubtful_pin, models.failure_rate)
    rate = np.where(is_unlogged, modelled, outlook.rate) * items.is_in_service.to_numpy()
    # An item that has not run is worth half a failure, and a pinned model leaves no doubt.
    evidence = run.where(run > 0, 0.5 / modelled).mask(models.is_pinned & ~items.has_doubtful_pin, np.inf)
    has_hours = ~is_unlogged & (not np.isnan(past.site_hours).all())
    size, square = (np.where(has_hours, each, np.nan) for each in (outlook.size, outlook.square))
    return Outlook(rate, np.where(is_unlogged, evidence, outlook.evidence_hours), size, square)


def _quantities(
    outlook: Outlook, past: MonthlyHistory, events: pd.DataFrame, items: Items, advice: Advice, window: Window
) -> Iterator[_Quantity]:
    ones = np.ones(len(items))
    yield _Quantity("failures", ones, ones)
    yield _Quantity("downtime_hours", outlook.size, outlook.square)

    if used := spares_used(events, items, past.component_of_item, window):
        # An advised replacement takes a part each time, and so does each failure in between.
        is_advised = ((advice.task == "replace") & advice.jobs_per_year.notna()).to_numpy(bool)
        size, as_is = (np.where(is_advised, np.nan_to_num(each), each) for each in used)
        with_plan = np.where(is_advised, advice.jobs_per_year, as_is)
        yield _Quantity("spares", size, size, as_is, with_plan, np.where(is_advised, 1, size))

    given = items.costs.money_per_failure.to_numpy(float)
    size, square = _logged_costs(events, items.names, past.component_of_item)
    yield _Quantity(
        "cost", np.where(np.isnan(given), size, given), np.where(np.isnan(given), square, given**2)
    )


def _logged_costs(events: pd.DataFrame, items: pd.DataFrame, component: Ints) -> tuple[Floats, Floats]:
    """Average each item's failure costs, and their squares."""
    if not events["cost"].notna().any():
        return np.full(len(items), np.nan), np.full(len(items), np.nan)
    failures = events.loc[events["kind"] == "failure", [*ITEM_NAMES, "cost"]]
    item, cost = item_numbers(failures, items), failures["cost"].fillna(0).to_numpy(float)
    count = np.bincount(item, minlength=len(items)).astype(float)
    size, square = (
        per_failure(np.bincount(item, each, len(items)).astype(float), count, component)
        for each in (cost, cost**2)
    )
    return np.where(size > 0, size, np.nan), square


def _irregularity(lives: pd.DataFrame, items: Items) -> Floats:
    """Estimate a count's variance over its mean, as the squared variation of the lives drawn towards 1."""
    is_first = (lives["sequence"] == 1).to_numpy()
    item = item_numbers(lives.loc[is_first, ITEM_NAMES], items.names)[np.cumsum(is_first) - 1]
    is_failure = lives["is_failure"].to_numpy()
    item, hours = item[is_failure], lives["hours"].to_numpy()[is_failure]
    n, total, squares = (np.bincount(item, hours**power, len(items)) for power in (0, 1, 2))
    scatter = np.maximum(squares * n**2 / np.maximum(total**2, 1e-300) - n, 0)
    return (scatter + _PRIOR_LIVES) / (np.maximum(n - 1, 0) + _PRIOR_LIVES)

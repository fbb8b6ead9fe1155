"""The one action for every item that its data support, and the reason for it."""

import numpy as np
import pandas as pd

from wearout.transforms.core.arrays import Floats, Ints
from wearout.transforms.plan.policies.inspection import failure_finding_interval, inspection_downtime
from wearout.transforms.plan.policies.intervals import choose, with_standing
from wearout.transforms.plan.policies.pricing import Prices
from wearout.transforms.settings.planning import Planning

NEVER_LEFT_TO_FAIL = ("safety", "environment", "hidden")
CHOICE = ["interval_hours", "interval_hours_lower", "interval_hours_upper", "is_held"]

_LEAST_SAVING = {"cost": 0.05, "downtime": 0.05, "assumed_ratio": 0.1}


def decide(prices: Prices, planning: Planning) -> pd.DataFrame:
    """By item: the `action`, its `reason`, the `task` that it repeats if any, and the columns of `CHOICE`."""
    items, beliefs = prices.items, prices.beliefs
    is_hidden = items["consequence"] == "hidden"
    replacing, why_not = _replacing(prices)
    overhauling = _cheapest(
        prices, "overhaul", np.flatnonzero(prices.is_worsening & (items["basis"] == "cost")), "worsening"
    )
    finding = failure_finding_interval(beliefs.failures_if_left, planning.hidden_availability)
    current = items["current_interval_hours"]
    decisions = [
        (items["is_retired"], "collect_data", "retired"),
        (items["is_dormant"], "collect_data", "dormant"),
        (~beliefs.has_model, "collect_data", "too_few_lives"),
        (overhauling["is_worthwhile"], "overhaul", "worsening"),
        (items["verdict"] == "worsening", "investigate", "worsening"),
        (why_not == "", "replace", "wear_out"),
        (is_hidden, "inspect", "hidden_failure"),
        (items["inspection_hours"].notna(), "inspect", "inspection"),
        (items["consequence"].isin(NEVER_LEFT_TO_FAIL), "inspect", "consequence"),
        (items["has_repeat_failures"], "investigate", "repeat_failures"),
        (items["has_planned_work"] | current.notna(), "keep_current", "pm_logged"),
    ]
    conditions, actions, reasons = zip(*decisions, strict=True)
    step = pd.Series(np.select(conditions, range(len(decisions)), -1))
    action = pd.Series(pd.array([*actions, "run_to_failure"], "str").take(step))
    reason = pd.Series(pd.array([*reasons, None], "str").take(step)).fillna(why_not)
    chosen = pd.concat(
        [
            replacing[action == "replace"],
            overhauling[action == "overhaul"],
            _inspecting(prices, np.flatnonzero(reason == "inspection"), planning),
            pd.DataFrame({"interval_hours": finding})[reason == "hidden_failure"],
            pd.DataFrame({"interval_hours": current})[action == "keep_current"],
        ]
    )
    chosen = chosen.reindex(index=items.index, columns=CHOICE)
    task = action.where(action.isin(["replace", "overhaul", "inspect"]))
    return chosen.assign(
        action=action,
        reason=reason,
        task=task.mask(action == "keep_current", items["current_task"]),
        is_held=chosen["is_held"].eq(True),
    )


def _replacing(prices: Prices) -> tuple[pd.DataFrame, pd.Series]:
    """The best age of each item that may be replaced; and why each is not, or "" if it is."""
    items = prices.items
    is_undescribed = (items["type"] == "") & (items["basis"] != "cost")
    is_worn = prices.beliefs.shows_wear_out | (items["earlier_reason"] == "wear_out")
    bars = {
        "coarse_dates": items["has_coarse_dates"] & ~items["is_pinned"],
        "improving": (items["verdict"] == "improving") & ~items["is_pinned"],
        "no_wear_out": ~is_worn,
        # On an asset that has parts, the rows that name none are a mixture, and no thing to replace.
        "whole_asset": items["is_mixture"] | ((items["component"] == "") & is_undescribed),
    }
    at = np.flatnonzero(~np.any(list(bars.values()), axis=0) & prices.beliefs.has_model)
    best = _cheapest(prices, "replace", at, "wear_out")
    bars["no_wear_out"] |= (
        ~prices.beliefs.shows_wear_out & ~best["is_worthwhile"] & best["interval_hours"].notna()
    )
    bars["saving_too_small"] = ~best["is_worthwhile"]
    return best, pd.Series(
        pd.array([*bars, ""], "str").take(np.select(list(bars.values()), range(len(bars)), -1))
    )


def _cheapest(prices: Prices, task: str, at: Ints, reason: str) -> pd.DataFrame:
    """A row for every item, filled for those `at`. Advice that stood last month needs half the saving."""
    items = prices.items
    hours, longest = _options(items, at, task, reason)
    costs, if_left = prices.costs(task, at, hours), prices.cost_if_left(task, at)
    chosen, cost = _chosen(at, hours, costs, if_left, longest)
    least = items["basis"].take(at).map(_LEAST_SAVING).to_numpy(float) / np.where(np.isnan(hours[:, 0]), 1, 2)
    is_worthwhile = np.isin(items.index, at[1 - cost / if_left >= least])
    return chosen.reindex(items.index).assign(is_worthwhile=is_worthwhile)


def _inspecting(prices: Prices, at: Ints, planning: Planning) -> pd.DataFrame:
    """With no repair time in the log, a failure is taken to last `cost_ratio` jobs or inspections."""
    items = prices.items.take(at)
    inspection, repair = items["inspection_hours"], items["mean_repair_hours"]
    repair = repair.where(repair > 0, planning.cost_ratio * items["preventive_hours"].fillna(inspection))
    hours, longest = _options(prices.items, at, "inspect", "inspection")
    rate, repair, inspection = (
        np.asarray(each)[:, None] for each in (prices.beliefs.failures_if_left[at], repair, inspection)
    )
    return _chosen(
        at, hours, inspection_downtime(hours, rate, repair, inspection), np.full(len(at), np.nan), longest
    )[0]


def _options(items: pd.DataFrame, at: Ints, task: str, reason: str) -> tuple[Floats, Floats]:
    """The intervals to choose from, last month's and the plant's own first; and the longest allowed."""
    earlier = items["earlier_interval_hours"].where(items["earlier_reason"] == reason)
    current = items["current_interval_hours"].where(items["current_task"] == task)
    longest = current.where(items["policy"] == "statutory").fillna(np.inf)
    return with_standing(earlier.to_numpy(float)[at], current.to_numpy(float)[at]), longest.to_numpy(float)[
        at
    ]


def _chosen(
    at: Ints, hours: Floats, costs: Floats, if_left: Floats, longest: Floats
) -> tuple[pd.DataFrame, Floats]:
    """The columns of `CHOICE`, and the lowest cost."""
    choice, rows = choose(hours, costs, if_left, longest), np.arange(len(at))
    columns = (hours[rows, choice.column], choice.lower, choice.upper, choice.is_held)
    return pd.DataFrame(dict(zip(CHOICE, columns, strict=True)), at), costs[rows, choice.best]

"""The intervals that a plant chooses by a rule of its own, in place of the advice or beside it."""

import numpy as np
import pandas as pd

from wearout.transforms.core.arrays import Ints
from wearout.transforms.core.errors import InputError
from wearout.transforms.history.fleet import item_numbers
from wearout.transforms.life.item_model.models import age_at
from wearout.transforms.plan.advice.kind import AdviceKind, Facts, Translator, Wording
from wearout.transforms.plan.advice.phrases import short_life_caveat
from wearout.transforms.plan.items import Items
from wearout.transforms.plan.policies.intervals import INTERVALS, round_down
from wearout.transforms.plan.policies.pricing import PlanContext
from wearout.transforms.settings.side_files.items import ITEMS_FILE

RULES = {
    "threshold": "Its policy: the age at which its model's reliability falls to the threshold, rounded down.",
    "allocation": "Its policy: its interval in item_allocation for the cheapest target, rounded down.",
    "fixed": "Its policy: its current_interval_hours in items.csv.",
    "statutory": "Its current_interval_hours is statutory, and no shorter one is clearly better.",
    "group": "Its policy: the interval T with the least sum, over its type, "
    "of (planned cost + failure cost x failures by T) / T.",
}

_REMEDIES = {
    "threshold": "Add a line such as thresholds = [0.9] under [planning].",
    "allocation": "Put the items in a diagram under [system], and set targets under [system.allocation].",
}


def price_alternatives(context: PlanContext, item_allocation: pd.DataFrame) -> pd.DataFrame:
    """Price the intervals of every `policy` and `label` that the site has set up. The index is the item."""
    by_policy = {
        "current": _current(context),
        "threshold": _thresholds(context),
        "allocation": _allocated(context, item_allocation),
        "scenario": _scenarios(context),
    }
    rows = pd.concat(each.assign(policy=policy) for policy, each in by_policy.items())
    priced = context.yearly(rows["method"], rows["hours"])
    return priced.assign(policy=rows["policy"].array, label=rows["label"].array)


def apply_policies(best: pd.DataFrame, context: PlanContext, alternatives: pd.DataFrame) -> pd.DataFrame:
    """Put the plant's own choices in place of the rows of `decide`, and add the `label` of each."""
    items = context.items
    policy = items.practice.policy.fillna(context.planning.policy).where(items.is_in_service)
    current = pd.DataFrame({"interval_hours": items.practice.interval_hours, "task": items.practice.task})
    is_same_task = best["task"] == current["task"]
    is_sooner = is_same_task & (best["interval_hours"] < current["interval_hours"])
    has_other_work = (best["action"] == "investigate") | (best["task"].notna() & ~is_same_task)
    chosen = pd.concat(
        [
            current[(policy == "statutory") & ~is_sooner & ~has_other_work].assign(reason="statutory"),
            current[(policy == "fixed") & current["task"].notna()].assign(reason="fixed"),
            _cheapest("threshold", alternatives, items, np.flatnonzero(policy == "threshold")),
            _cheapest("allocation", alternatives, items, np.flatnonzero(policy == "allocation")),
            _groups(context, np.flatnonzero(policy == "group")),
        ]
    )
    chosen = chosen.assign(
        action=chosen["task"].mask(chosen["reason"] == "statutory", "keep_current"), is_held=False
    )
    return pd.concat([best.drop(chosen.index), chosen]).sort_index().reindex(columns=[*best, "label"])


def describe(t: Translator, facts: Facts) -> Wording:
    headlines = {
        "keep_current": t("Keep the present PM, every {interval}", interval=facts.interval),
        "replace": t("Replace every {interval}", interval=facts.running_interval),
        "overhaul": t("Overhaul every {interval}", interval=facts.running_interval),
        "inspect": t("Inspect every {interval}", interval=facts.running_interval),
    }
    reasons = {
        "threshold": t(
            "The plant's policy replaces it before its chance of having failed passes a set limit."
        ),
        "allocation": t("This is its share of the plant's target for the system's reliability."),
        "fixed": t("The plant has fixed this interval."),
        "statutory": t("This interval is statutory, and the log shows no reason to shorten it."),
        "group": t("All of its type are replaced together, and this is the cheapest interval for that."),
    }
    return Wording(headlines[facts.action], reasons[facts.reason], caveat=short_life_caveat(t, facts))


def _rows(at: object, label: object, hours: object, method: object = "replace") -> pd.DataFrame:
    return pd.DataFrame({"label": label, "hours": hours, "method": method}, pd.Index(at, int))


def _current(context: PlanContext) -> pd.DataFrame:
    practice = context.items.practice
    at = np.flatnonzero(practice.task.notna() & context.items.is_in_service)
    return _rows(at, "", practice.interval_hours[at], context.method_for(practice.task[at]))


def _thresholds(context: PlanContext) -> pd.DataFrame:
    """An item with only a constant rate gets thresholds if its own policy asks for them."""
    items, thresholds = context.items, np.array(context.planning.thresholds)
    has_life = (context.models.has_curve & ~items.is_uncoded) | (items.practice.policy == "threshold")
    at = np.flatnonzero(has_life & items.is_in_service & (len(thresholds) > 0))
    levels = np.tile(thresholds, (len(at), 1))
    ages = context.models.value(at, age_at, 1 - levels)
    return _rows(np.repeat(at, len(thresholds)), _labels(levels), round_down(ages.ravel()))


def _allocated(context: PlanContext, allocated: pd.DataFrame) -> pd.DataFrame:
    if context.planning.policy == "allocation" and allocated.empty:
        cause = "no reliability target is allocated."
        raise InputError(context.items.lookup().place("policy"), cause, _REMEDIES["allocation"])
    at = item_numbers(allocated, context.items.names)
    hours = round_down(allocated["interval_hours"].to_numpy(float))
    items = context.items
    can_be_replaced = items.is_in_service & (~items.is_uncoded | (items.practice.policy == "allocation"))
    return _rows(at, _labels(allocated["target"]), hours)[can_be_replaced.to_numpy()[at]]


def _scenarios(context: PlanContext) -> pd.DataFrame:
    if not context.planning.scenarios:
        return _rows([], [], [])
    names = context.items.lookup()
    hours: dict[tuple[int, str], float] = {}
    for nth, scenario in enumerate(context.planning.scenarios, 1):
        key = f"scenarios[{nth}]"
        asset, _ = names.find(scenario.asset, "", f"{key}.asset")
        item = names.row(asset, scenario.component, f"{key}.component")
        if (item, scenario.name) in hours:
            cause = f'"{scenario.name}" gives one item two intervals.'
            raise InputError(names.place(key), cause, "Give it another name.")
        hours[item, scenario.name] = scenario.interval_hours
    return _rows([item for item, _ in hours], [name for _, name in hours], list(hours.values()))


def _labels(shares: object) -> list[str]:
    return [f"{share:.10g}" for share in np.ravel(np.asarray(shares))]


def _cheapest(policy: str, alternatives: pd.DataFrame, items: Items, at: Ints) -> pd.DataFrame:
    """Take the threshold or target that costs these items least in all. Of two that tie, take the higher."""
    rows = alternatives[(alternatives["policy"] == policy) & alternatives.index.isin(at)]
    unserved = np.setdiff1d(
        np.flatnonzero(items.is_in_service & (items.practice.policy == policy)), rows.index
    )
    if len(unserved):
        name = " ".join(items.names.iloc[unserved[0]]).strip()
        cause = f'"{name}" has the policy {policy}, but gets no interval from it.'
        raise InputError(ITEMS_FILE, cause, _REMEDIES[policy])
    if len(rows):
        costs = rows["cost_per_year"] * items.costs.to_common_unit(at)[rows.index].to_numpy()
        totals = costs.groupby(rows["label"].to_numpy()).sum().sort_index(ascending=False)
        rows = rows[rows["label"] == totals.idxmin()]
    return rows[["interval_hours", "label"]].assign(task="replace", reason=policy)


def _groups(context: PlanContext, at: Ints) -> pd.DataFrame:
    """Take, for each type, the one interval that costs its items least in all."""
    hours = np.broadcast_to(INTERVALS, (len(at), len(INTERVALS)))
    costs = pd.DataFrame(context.costs("group", at, hours) if len(at) else hours, at)
    costs = costs.mul(context.items.costs.to_common_unit(at), axis=0)
    totals = costs.groupby(context.items.type_number[at]).transform("sum")
    intervals = INTERVALS[totals.to_numpy().argmin(axis=1)]
    return pd.DataFrame({"interval_hours": intervals, "task": "replace", "reason": "group"}, at)


KIND = AdviceKind(RULES, describe)
"""It proposes nothing, since `apply_policies` overrules the other kinds once they have been decided."""

"""The intervals that a plant chooses by a rule of its own, in place of the advice or beside it."""

import numpy as np
import pandas as pd

from wearout.transforms.core.errors import InputError
from wearout.transforms.history.fleet import item_numbers
from wearout.transforms.plan.items import common_unit
from wearout.transforms.plan.naming import item_of, place
from wearout.transforms.plan.policies.intervals import INTERVALS, round_down
from wearout.transforms.plan.policies.pricing import Prices
from wearout.transforms.settings.items import ITEMS_FILE
from wearout.transforms.settings.planning import Planning

_REMEDIES = {
    "threshold": "Add a line such as thresholds = [0.9] under [planning].",
    "allocation": "Put the items in a diagram under [system], and set targets under [system.allocation].",
}


def alternatives(prices: Prices, allocated: pd.DataFrame, planning: Planning) -> pd.DataFrame:
    """By item, the priced intervals of every `policy` and `label` that the site has set up."""
    rows = {
        "current": _current(prices),
        "threshold": _thresholds(prices, planning),
        "allocation": _allocated(allocated, prices.items, planning),
        "scenario": _scenarios(prices.items, planning),
    }
    found = pd.concat(each.assign(policy=policy) for policy, each in rows.items())
    return prices.yearly(found["model"], found["hours"]).assign(
        policy=found["policy"].array, label=found["label"].array
    )


def apply_policies(
    best: pd.DataFrame, prices: Prices, others: pd.DataFrame, planning: Planning
) -> pd.DataFrame:
    """`best`, from `decide`, with the plant's own choices in its place, and the `label` of each."""
    items = prices.items
    policy = items["policy"].fillna(planning.policy).where(items["is_in_service"])
    current = items[["current_interval_hours", "current_task"]].set_axis(["interval_hours", "task"], axis=1)
    is_sooner = (best["task"] == current["task"]) & (best["interval_hours"] < current["interval_hours"])
    has_other_work = (best["action"] == "investigate") | (
        best["task"].notna() & (best["task"] != current["task"])
    )
    by_statute = current[(policy == "statutory") & ~is_sooner & ~has_other_work]
    chosen = pd.concat(
        [
            by_statute.assign(reason="statutory"),
            current[(policy == "fixed") & current["task"].notna()].assign(reason="fixed"),
            *(_cheapest(name, others, items[policy == name]) for name in ("threshold", "allocation")),
            _groups(prices, items[policy == "group"]),
        ]
    )
    chosen = chosen.assign(
        action=chosen["task"].mask(chosen["reason"] == "statutory", "keep_current"), is_held=False
    )
    return pd.concat([best.drop(chosen.index), chosen]).sort_index().reindex(columns=[*best, "label"])


def _rows(at: object, label: object, hours: object, model: object = "replace") -> pd.DataFrame:
    return pd.DataFrame({"label": label, "hours": hours, "model": model}, pd.Index(at, int))


def _current(prices: Prices) -> pd.DataFrame:
    items = prices.items[prices.items["current_task"].notna() & prices.items["is_in_service"]]
    return _rows(items.index, "", items["current_interval_hours"], prices.model_of(items["current_task"]))


def _thresholds(prices: Prices, planning: Planning) -> pd.DataFrame:
    """For items with a life model, and those that ask for it even with a constant rate."""
    items = prices.items
    has_life = (prices.beliefs.has_model & ~items["is_mixture"]) | (items["policy"] == "threshold")
    at = np.flatnonzero(has_life & items["is_in_service"] & bool(planning.thresholds))
    thresholds = np.broadcast_to(planning.thresholds, (len(at), len(planning.thresholds)))
    ages = prices.beliefs.age_at(at, thresholds) if len(at) else thresholds
    return _rows(np.repeat(at, ages.shape[1]), _labels(thresholds), round_down(ages.ravel()))


def _allocated(allocated: pd.DataFrame, items: pd.DataFrame, planning: Planning) -> pd.DataFrame:
    if planning.policy == "allocation" and allocated.empty:
        raise InputError(place("policy"), "no reliability target is allocated.", _REMEDIES["allocation"])
    at, hours = item_numbers(allocated, items), round_down(allocated["interval_hours"].to_numpy(float))
    return _rows(at, _labels(allocated["target"]), hours)[items["is_in_service"].to_numpy()[at]]


def _scenarios(items: pd.DataFrame, planning: Planning) -> pd.DataFrame:
    hours: dict[tuple[int, str], float] = {}
    for nth, scenario in enumerate(planning.scenarios, 1):
        if (key := (item_of(scenario, items, f"scenarios[{nth}]"), scenario.name)) in hours:
            cause = f'"{scenario.name}" gives one item two intervals.'
            raise InputError(place(f"scenarios[{nth}]"), cause, "Give it another name.")
        hours[key] = scenario.interval_hours
    return _rows([at for at, _ in hours], [name for _, name in hours], list(hours.values()))


def _labels(shares: object) -> list[str]:
    return [f"{share:.10g}" for share in np.ravel(np.asarray(shares))]


def _cheapest(policy: str, others: pd.DataFrame, items: pd.DataFrame) -> pd.DataFrame:
    """The threshold or target that costs these items least in all. Of two that tie, the higher."""
    rows = others[(others["policy"] == policy) & others.index.isin(items.index)]
    if len(unserved := items[(items["policy"] == policy) & ~items.index.isin(rows.index)]):
        name = " ".join(unserved.iloc[0][["asset", "component"]]).strip()
        raise InputError(
            ITEMS_FILE, f'"{name}" has the policy {policy}, but gets no interval from it.', _REMEDIES[policy]
        )
    costs = rows["cost_per_year"] * common_unit(items)[rows.index].to_numpy()
    totals = costs.groupby(rows["label"].to_numpy()).sum().sort_index(ascending=False)
    rows = rows[rows["label"] == totals.idxmin()] if len(rows) else rows
    return rows[["interval_hours", "label"]].assign(task="replace", reason=policy)


def _groups(prices: Prices, items: pd.DataFrame) -> pd.DataFrame:
    """For each type, the one interval that costs its items least in all."""
    hours = np.broadcast_to(INTERVALS, (len(items), len(INTERVALS)))
    costs = prices.costs("group", items.index.to_numpy(), hours) if len(items) else hours
    totals = (
        pd.DataFrame(costs, items.index)
        .mul(common_unit(items), axis=0)
        .groupby(items["kind"])
        .transform("sum")
    )
    intervals = INTERVALS[totals.to_numpy().argmin(axis=1)]
    return pd.DataFrame({"interval_hours": intervals, "task": "replace", "reason": "group"}, items.index)

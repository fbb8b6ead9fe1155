"""The items and their prices in; the tables `advice`, `policy_costs` and `policy_totals` out."""

import numpy as np
import pandas as pd

from wearout.transforms.plan.advice.decision import decide
from wearout.transforms.plan.policies.plant_policies import alternatives, apply_policies
from wearout.transforms.plan.policies.pricing import Prices
from wearout.transforms.settings.planning import Planning
from wearout.transforms.tables.schema import ITEM_NAMES

POLICY_REASONS = ("threshold", "allocation", "fixed", "statutory", "group")

_SURE, _FAIRLY_SURE = 0.95, 0.8
_AMPLE_LIVES = 10


def advise(prices: Prices, allocated: pd.DataFrame, planning: Planning) -> dict[str, pd.DataFrame]:
    """`allocated` is `item_allocation`. The `advice` also has each item's `task` and its yearly failures."""
    items = prices.items
    best, others = decide(prices, planning), alternatives(prices, allocated, planning)
    chosen = apply_policies(best, prices, others, planning)
    models = prices.model_of(chosen["task"]).mask(chosen["reason"] == "group", "group")
    priced = prices.yearly(models, chosen["interval_hours"])
    current = others[others["policy"] == "current"].reindex(items.index)
    advice = pd.concat(
        [
            items[[*ITEM_NAMES, "basis", "current_interval_hours", "pooled_lives"]],
            chosen.drop(columns="interval_hours"),
            priced,
            prices.doubt(models, chosen["interval_hours"]),
        ],
        axis=1,
    ).assign(
        wear_out_probability=pd.Series(prices.beliefs.wear_out_probability).mask(
            items["has_coarse_dates"] & ~items["is_pinned"]
        ),
        saving_per_year=priced["cost_if_left_per_year"] - priced["cost_per_year"],
        saving_over_current_per_year=current["cost_per_year"] - priced["cost_per_year"],
        failures_as_is_per_year=current["failures_per_year"].fillna(priced["failures_if_left_per_year"]),
    )
    costs = _policy_costs(prices, best, advice, others)
    return {
        "advice": advice.assign(confidence=_confidence(advice, items)),
        "policy_costs": costs,
        "policy_totals": _totals(costs),
    }


def _confidence(advice: pd.DataFrame, items: pd.DataFrame) -> pd.Series:
    """From the chance that the advice is right where that is known, and else from how many lives it has."""
    reason = advice["reason"]
    chance = advice["saving_probability"].where(advice["action"].isin(["replace", "overhaul"]))
    chance = chance.mask(reason == "no_wear_out", 1 - advice["wear_out_probability"])
    grades = [
        (reason.isin(POLICY_REASONS) | (items["is_pinned"] & items["is_in_service"]), "given"),
        (advice["action"] == "collect_data", "low"),
        (chance >= _SURE, "high"),
        (chance >= _FAIRLY_SURE, "medium"),
        (chance.notna() | (reason == "coarse_dates"), "low"),
        (reason.isin(["worsening", "improving"]), "high"),
        (items["complete_lives"] >= _AMPLE_LIVES, "medium"),
    ]
    conditions, names = zip(*grades, strict=True)
    return pd.Series(pd.array([*names, "low"], "str").take(np.select(conditions, range(len(names)), -1)))


def _policy_costs(
    prices: Prices, best: pd.DataFrame, advice: pd.DataFrame, others: pd.DataFrame
) -> pd.DataFrame:
    """Every item with a priced interval also gets running to failure, and the best that its data support."""
    items = prices.items
    advised, others = (rows[rows["cost_per_year"].notna()] for rows in (advice, others))
    at = advised.index.union(others.index.unique())
    failures = advice["failures_if_left_per_year"].fillna(
        prices.beliefs.failures_if_left * items["hours_a_year"]
    )[at]
    cost = failures * items["per_failure"][at]
    left = pd.DataFrame(
        {
            "cost_per_year": cost,
            "cost_if_left_per_year": cost,
            "failures_per_year": failures,
            "mean_life_hours": items["hours_a_year"][at] / failures,
            "jobs_per_year": 0.0,
            "saving_share": 0.0,
        }
    )
    is_renewed = best["action"].isin(["replace", "overhaul"])
    overruled = best[is_renewed & advice["reason"].isin(POLICY_REASONS)]
    bests = pd.concat(
        [
            advised[(is_renewed & ~advice["reason"].isin(POLICY_REASONS))[advised.index]],
            prices.yearly(overruled["task"], overruled["interval_hours"]),
            left[~is_renewed[at]],
        ]
    )
    policy = advice["reason"].replace(dict.fromkeys(["fixed", "statutory", "pm_logged"], "current"))
    is_followed = (others["policy"] == policy[others.index].array) & (
        others["label"] == advice["label"].fillna("")[others.index].array
    )
    names = list(others.columns.drop(["policy", "label"]))
    rows = pd.concat(
        [
            left.assign(policy="run_to_failure", label="", is_chosen=~at.isin(advised.index)),
            bests.reindex(columns=names).assign(policy="best", label="", is_chosen=False),
            advised[names].assign(policy="advised", label="", is_chosen=True),
            others.assign(is_chosen=is_followed.array),
        ]
    ).sort_index(kind="stable")
    known = items[[*ITEM_NAMES, "basis"]].assign(best_cost_per_year=bests["cost_per_year"]).take(rows.index)
    return pd.concat([known.reset_index(drop=True), rows.reset_index(drop=True)], axis=1)


def _totals(costs: pd.DataFrame) -> pd.DataFrame:
    groups = costs.groupby(["policy", "label", "basis"], sort=False)
    totals = groups[["cost_per_year", "cost_if_left_per_year", "best_cost_per_year", "jobs_per_year"]].sum()
    return totals.assign(
        items=groups.size(),
        saving_share=1 - totals["cost_per_year"] / totals["cost_if_left_per_year"],
        is_chosen=groups["is_chosen"].all(),
    ).reset_index()

"""Price each item's advice and its alternatives: `advice`, `policy_costs` and their private tables."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from wearout.transforms.plan.advice.decision import decide
from wearout.transforms.plan.advice.kind import confidence_from
from wearout.transforms.plan.advice.plant_policies import RULES as POLICY_RULES
from wearout.transforms.plan.advice.plant_policies import apply_policies, price_alternatives
from wearout.transforms.plan.policies.pricing import RENEWING_TASKS, PlanContext

_AMPLE_LIVES = 10


class Advice(NamedTuple):
    """What the schedule and the forecast need of the advice, by item."""

    action: pd.Series
    task: pd.Series
    interval_hours: pd.Series
    jobs_per_year: pd.Series
    failure_ratio: pd.Series
    """Its failures if the advice is followed, over its failures under the present practice."""


def advise(context: PlanContext, item_allocation: pd.DataFrame) -> tuple[Advice, dict[str, pd.DataFrame]]:
    items, models = context.items, context.models
    best, alternatives = decide(context), price_alternatives(context, item_allocation)
    chosen = apply_policies(best, context, alternatives)
    methods = context.method_for(chosen["task"]).mask(chosen["reason"] == "group", "group")
    priced = context.yearly(methods, chosen["interval_hours"])
    savings = context.saving_range(methods, chosen["interval_hours"])
    current = alternatives[alternatives["policy"] == "current"].reindex(chosen.index)

    rows = pd.concat([items.names, chosen.drop(columns="interval_hours"), priced, savings], axis=1)
    rows = rows.assign(
        basis=items.costs.basis,
        current_interval_hours=items.practice.interval_hours,
        pooled_lives=models.pooled_lives,
        wear_out_probability=pd.Series(models.wear_out_probability).mask(
            items.has_coarse_dates & ~models.is_pinned
        ),
        saving_per_year=priced["run_to_failure_cost_per_year"] - priced["cost_per_year"],
        saving_over_current_per_year=current["cost_per_year"] - priced["cost_per_year"],
        confidence=_confidence(context, chosen, savings["saving_probability"]),
    )
    failures_as_is = current["failures_per_year"].fillna(priced["run_to_failure_failures_per_year"])
    advice = Advice(
        action=chosen["action"],
        task=chosen["task"],
        interval_hours=chosen["interval_hours"],
        jobs_per_year=priced["jobs_per_year"],
        failure_ratio=(priced["failures_per_year"] / failures_as_is).mask(items.has_doubtful_pin).fillna(1),
    )
    costs = _policy_costs(context, best, rows, alternatives)
    lengths = items.names.assign(
        assumed_hours=items.costs.assumed_job_hours, break_even_hours=context.break_even_hours
    )
    return advice, {
        "advice": rows,
        "policy_costs": costs,
        "policy_totals": _totals(costs),
        "job_lengths": lengths.dropna(subset="assumed_hours"),
    }


def _confidence(context: PlanContext, chosen: pd.DataFrame, saving_probability: pd.Series) -> pd.Series:
    items = context.items
    is_given = chosen["reason"].isin(POLICY_RULES) | (items.is_in_service & context.models.is_pinned)
    by_saving = confidence_from(saving_probability.where(chosen["action"].isin(RENEWING_TASKS)))
    by_lives = pd.Series(np.where(items.complete_lives >= _AMPLE_LIVES, "medium", "low"), dtype="str")
    return chosen["confidence"].fillna(by_saving).fillna(by_lives).mask(is_given, "given")


def _policy_costs(
    context: PlanContext, best: pd.DataFrame, advice: pd.DataFrame, alternatives: pd.DataFrame
) -> pd.DataFrame:
    """Every item with a priced interval also gets running to failure, and the best that its data support."""
    advised = advice[advice["cost_per_year"].notna()]
    alternatives = alternatives[alternatives["cost_per_year"].notna()]
    figures = list(alternatives.columns.drop(["policy", "label"]))
    at = advised.index.union(alternatives.index.unique())
    run_to_failure = _run_to_failure(context, advice).loc[at]

    is_renewed, is_overruled = best["action"].isin(RENEWING_TASKS), advice["reason"].isin(POLICY_RULES)
    overruled = best[is_renewed & is_overruled]
    bests = pd.concat(
        [
            advised[(is_renewed & ~is_overruled)[advised.index]],
            context.yearly(overruled["task"], overruled["interval_hours"]),
            run_to_failure[~is_renewed[at]],
        ]
    )
    policy = advice["reason"].replace(dict.fromkeys(["fixed", "statutory", "pm_logged"], "current"))
    has_policy = alternatives["policy"] == policy[alternatives.index].array
    has_label = alternatives["label"] == advice["label"].fillna("")[alternatives.index].array
    rows = pd.concat(
        [
            run_to_failure.assign(policy="run_to_failure", label="", is_chosen=~at.isin(advised.index)),
            bests.reindex(columns=figures).assign(policy="best", label="", is_chosen=False),
            advised[figures].assign(policy="advised", label="", is_chosen=True),
            alternatives.assign(is_chosen=(has_policy & has_label).array),
        ]
    ).sort_index(kind="stable")
    by_item = context.items.names.assign(
        basis=advice["basis"],
        best_cost_per_year=bests["cost_per_year"],
        is_doubted=context.items.has_doubtful_pin,
    )
    return pd.concat([by_item.take(rows.index).reset_index(drop=True), rows.reset_index(drop=True)], axis=1)


def _run_to_failure(context: PlanContext, advice: pd.DataFrame) -> pd.DataFrame:
    year = context.items.hours_a_year
    failures = advice["run_to_failure_failures_per_year"].fillna(context.models.failure_rate * year)
    cost = failures * context.items.costs.per_failure
    return pd.DataFrame(
        {
            "cost_per_year": cost,
            "run_to_failure_cost_per_year": cost,
            "failures_per_year": failures,
            "mean_life_hours": year / failures,
            "jobs_per_year": 0.0,
            "saving_share": 0.0,
        }
    )


def _totals(costs: pd.DataFrame) -> pd.DataFrame:
    """Add up each policy. One that rests on a pinned life which the log contradicts claims no saving."""
    groups = costs.groupby(["policy", "label", "basis"], sort=False)
    summed = ["cost_per_year", "run_to_failure_cost_per_year", "best_cost_per_year", "jobs_per_year"]
    totals = groups[summed].sum()
    saving = 1 - totals["cost_per_year"] / totals["run_to_failure_cost_per_year"]
    return totals.assign(
        items=groups.size(),
        saving_share=saving.mask(groups["is_doubted"].any()),
        is_chosen=groups["is_chosen"].all(),
    ).reset_index()

"""Inspect an item whose failure is hidden or grave, or for which the plant gives an inspection time."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from wearout.transforms.plan.advice.kind import (
    AdviceKind,
    Facts,
    Proposal,
    Translator,
    Wording,
)
from wearout.transforms.plan.advice.phrases import short_life_caveat
from wearout.transforms.plan.policies.inspection import failure_finding_interval, inspection_downtime
from wearout.transforms.plan.policies.intervals import Intervals, candidates, choose
from wearout.transforms.plan.policies.pricing import PlanContext

RULES = {
    "hidden_failure": "The longest interval T at which (1 - exp(-rate x T)) / (rate x T) is "
    "hidden_availability.",
    "inspection": "The interval T with the least of: rate x repair hours x T / 730 + inspection_hours / T.",
    "consequence": "It is not to be replaced by age, and items.csv gives its failure a grave consequence.",
}


def propose(context: PlanContext) -> Iterator[Proposal]:
    items = context.items
    tests = failure_finding_interval(context.models.failure_rate, context.planning.hidden_availability)
    is_hidden, has_time = items.consequence == "hidden", items.practice.inspection_hours.notna()
    yield Proposal(is_hidden, "inspect", "hidden_failure", "inspect", Intervals(pd.Series(tests)))
    yield Proposal(has_time, "inspect", "inspection", "inspect", _least_downtime(context, has_time))
    yield Proposal(items.is_grave, "inspect", "consequence", "inspect")


def _least_downtime(context: PlanContext, has_time: pd.Series) -> Intervals:
    """With no repair time in the log, a failure is taken to last `cost_ratio` jobs or inspections."""
    items, at = context.items, np.flatnonzero(has_time)
    inspection = items.practice.inspection_hours
    assumed = context.planning.cost_ratio * items.practice.preventive_hours.fillna(inspection)
    repair = items.mean_repair_hours.where(items.mean_repair_hours > 0, assumed)
    options = candidates(items, at, "inspect", "inspection")
    downtime = inspection_downtime(
        options.hours,
        context.models.failure_rate[at, None],
        repair.to_numpy(float)[at, None],
        inspection.to_numpy(float)[at, None],
    )
    return choose(options, downtime)


def describe(t: Translator, facts: Facts) -> Wording:
    reasons = {
        "hidden_failure": t(
            "Its failure would go unnoticed, so it is tested often enough to be fit when needed."
        ),
        "inspection": t(
            "The log shows no age at which replacing it pays. This interval weighs the time to inspect "
            "against the time to repair, and assumes that inspections catch faults in time."
        ),
        "consequence": t(
            "Its failure must not be waited for, and the log shows no age at which to replace it. "
            "With inspection_hours in items.csv it gets an interval."
        ),
    }
    if facts.running_interval:
        headline = t("Inspect every {interval}", interval=facts.running_interval)
        return Wording(headline, reasons[facts.reason], caveat=short_life_caveat(t, facts))
    return Wording(t("Set up inspections"), reasons[facts.reason])


KIND = AdviceKind(RULES, describe, propose)

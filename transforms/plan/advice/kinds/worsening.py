"""Overhaul an item whose lives are getting shorter if that pays, and otherwise find the cause."""

from collections.abc import Iterator

import numpy as np

from wearout.transforms.plan.advice.kind import (
    AdviceKind,
    Facts,
    Proposal,
    Translator,
    Wording,
)
from wearout.transforms.plan.policies.pricing import PlanContext

RULES = {"worsening": "Its lives get shorter: trend_z is above trend_z_limit, and that has not turned."}


def propose(context: PlanContext) -> Iterator[Proposal]:
    items = context.items
    can_be_priced = context.is_worsening & (items.costs.basis == "cost")
    intervals, pays = context.cheapest("overhaul", "worsening", np.flatnonzero(can_be_priced))
    yield Proposal(pays, "overhaul", "worsening", "overhaul", intervals)
    yield Proposal(items.trend.verdict == "worsening", "investigate", "worsening", confidence="high")


def describe(t: Translator, facts: Facts) -> Wording:
    return Wording(
        t("Overhaul every {interval}", interval=facts.running_interval)
        if facts.running_interval
        else t("Find the cause"),
        t(
            "Its failures are coming faster than they used to, "
            "so something has changed that repairs do not put right."
        ),
    )


KIND = AdviceKind(RULES, describe, propose)

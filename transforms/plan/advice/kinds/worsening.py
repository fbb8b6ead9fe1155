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
from wearout.transforms.plan.policies.pricing import Prices

RULES = {"worsening": "Its lives get shorter: trend_z is above trend_z_limit."}


def propose(prices: Prices) -> Iterator[Proposal]:
    items = prices.items
    can_be_priced = prices.is_worsening & (items.costs.basis == "cost")
    intervals, pays = prices.cheapest("overhaul", "worsening", np.flatnonzero(can_be_priced))
    yield Proposal(pays, "overhaul", "worsening", "overhaul", intervals)
    yield Proposal(items.trend.verdict == "worsening", "investigate", "worsening", confidence="high")


def describe(t: Translator, facts: Facts) -> Wording:
    return Wording(
        t("Overhaul every {interval}", interval=facts.interval) if facts.interval else t("Find the cause"),
        t(
            "Its failures are coming faster than they used to, "
            "so something has changed that repairs do not put right."
        ),
    )


KIND = AdviceKind(RULES, describe, propose)

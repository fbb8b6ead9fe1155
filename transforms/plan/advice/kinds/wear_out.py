"""Replace a part at a fixed age, where it wears out and that saves enough."""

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
from wearout.transforms.plan.policies.pricing import PlanContext

WEAR_OUT_RULE = (
    "Its lives show wear-out if the odds of an equivalent Weibull shape above 1.2 "
    "are at least 1.5 times the site's."
)
COST_RULE = "cost per hour at age T = (planned x R(T) + failure x (1 - R(T))) / the integral of R from 0 to T"
RULES = {
    "wear_out": f"{WEAR_OUT_RULE} They do, and over its model's uncertainty this interval has the lowest "
    f"mean of: {COST_RULE}."
}

_YEARLY_FAILURES_TO_QUESTION = 12


def bars_to_replacement(context: PlanContext) -> dict[str, pd.Series]:
    """List what rules out replacement at any price, by `reason`. A pinned model overrides doubtful lives."""
    items, models = context.items, context.models
    was_replaced = items.earlier.reason == "wear_out"
    is_undescribed = (items.type_number < 0) & (items.costs.basis != "cost")
    return {
        "coarse_dates": items.has_coarse_dates & ~models.is_pinned,
        "improving": (items.trend.verdict == "improving") & ~models.is_pinned,
        "no_wear_out": ~was_replaced & ~models.shows_wear_out,
        "whole_asset": items.is_uncoded | ((items.names["component"] == "") & is_undescribed),
    }


def propose(context: PlanContext) -> Iterator[Proposal]:
    is_barred = np.any(list(bars_to_replacement(context).values()), axis=0)
    intervals, pays = context.cheapest(
        "replace", "wear_out", np.flatnonzero(context.models.has_curve & ~is_barred)
    )
    yield Proposal(pays, "replace", "wear_out", "replace", intervals)


def describe(t: Translator, facts: Facts) -> Wording:
    is_pooled = facts.pooled_lives > facts.complete_lives and not facts.is_pinned
    fails_often = facts.failures_last_year >= _YEARLY_FAILURES_TO_QUESTION
    return Wording(
        t("Replace every {interval}", interval=facts.running_interval),
        t("Its lives and those of its type show wear.") if is_pooled else t("It wears out."),
        caveat=t("So short a life also has a cause that is worth finding.") if fails_often else "",
    )


KIND = AdviceKind(RULES, describe, propose)

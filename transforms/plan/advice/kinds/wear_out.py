"""Replace a part at a fixed age where it wears out and that saves enough, unless its life is too short."""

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
from wearout.transforms.plan.advice.phrases import MOST_PARTS_A_YEAR, short_life_caveat
from wearout.transforms.plan.policies.pricing import PlanContext

WEAR_OUT_RULE = (
    "Its lives show wear-out if the odds of an equivalent Weibull shape above 1.2 "
    "are at least 1.5 times the site's."
)
COST_RULE = "cost per hour at age T = (planned x R(T) + failure x (1 - R(T))) / the integral of R from 0 to T"
RULES = {
    "wear_out": f"{WEAR_OUT_RULE} They do, and over its model's uncertainty this interval has the lowest "
    f"mean of: {COST_RULE}.",
    "short_life": "It wears out, but its costs are only assumed, and the cheapest interval would use up over "
    "six parts a year, in planned jobs and failures together.",
}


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
        "several_parts": items.has_positions & is_undescribed & ~models.is_pinned,
    }


def propose(context: PlanContext) -> Iterator[Proposal]:
    is_barred = np.any(list(bars_to_replacement(context).values()), axis=0)
    intervals, pays = context.cheapest(
        "replace", "wear_out", np.flatnonzero(context.models.has_curve & ~is_barred)
    )
    is_assumed = (context.items.costs.basis == "assumed_ratio").to_numpy()
    hours = intervals.interval_hours.reindex(np.flatnonzero(pays & is_assumed))
    priced = context.yearly(pd.Series("replace", hours.index), hours)
    parts = (priced["jobs_per_year"] + priced["failures_per_year"]).reindex(context.items.names.index)
    is_too_often = parts > MOST_PARTS_A_YEAR
    yield Proposal(is_too_often & ~context.items.has_doubtful_pin, "investigate", "short_life")
    yield Proposal(pays & ~is_too_often, "replace", "wear_out", "replace", intervals)


def describe(t: Translator, facts: Facts) -> Wording:
    if facts.reason == "short_life":
        return Wording(
            t("Find the cause"),
            t(
                "It lasts only about {life}. Replacing it by age would use over six parts a year, "
                "so find what cuts its life short.",
                life=facts.mean_life,
            ),
            caveat=t("If such a life is normal for it, give its costs in items.csv."),
        )
    headline = t("Replace every {interval}", interval=facts.running_interval)
    return Wording(headline, t("It wears out."), caveat=short_life_caveat(t, facts))


KIND = AdviceKind(RULES, describe, propose)

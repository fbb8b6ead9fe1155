"""Repair on failure where no other advice applies, and say why the item is not replaced by age."""

from collections.abc import Iterator

import pandas as pd

from wearout.transforms.plan.advice.kind import (
    AdviceKind,
    Facts,
    Proposal,
    Translator,
    Wording,
    confidence_from,
)
from wearout.transforms.plan.advice.kinds.wear_out import (
    COST_RULE,
    WEAR_OUT_RULE,
    bars_to_replacement,
)
from wearout.transforms.plan.advice.phrases import describe_major_component
from wearout.transforms.plan.policies.pricing import PlanContext

RULES = {
    "coarse_dates": "It has the finding coarse_dates, which bars a verdict on wear-out.",
    "improving": "Its lives get longer: trend_z is below minus trend_z_limit.",
    "no_wear_out": f"{WEAR_OUT_RULE} They do not.",
    "whole_asset": "It is no single part, and has neither a type nor costs.",
    "several_parts": "Its failures name several positions, and it has neither a type nor costs.",
    "job_length_unknown": "It wears out, but a planned job has no known length. Charged for as many hours as "
    "a failure, it does not save enough.",
    "saving_too_small": f"No interval saves enough, where {COST_RULE}.",
}


def propose(context: PlanContext) -> Iterator[Proposal]:
    models = context.models
    confidence = {
        "coarse_dates": "low",
        "improving": "high",
        "no_wear_out": confidence_from(pd.Series(1 - models.wear_out_probability)),
    }
    # The last three cover the items that were priced, and whose saving fell short.
    reasons = [
        *bars_to_replacement(context).items(),
        ("no_wear_out", ~models.shows_wear_out),
        ("job_length_unknown", context.break_even_hours.notna()),
        ("saving_too_small", models.shows_wear_out),
    ]
    for reason, applies in reasons:
        yield Proposal(applies, "run_to_failure", reason, confidence=confidence.get(reason))


def describe(t: Translator, facts: Facts) -> Wording:
    headline = t("Review its failures") if facts.next_task == "review" else t("Repair on failure")
    if facts.changeout_life and not facts.is_pinned:
        return describe_major_component(t, facts)
    if facts.reason == "no_wear_out" and facts.is_pinned:
        return Wording(
            headline,
            t("It does not wear out, so replacing it early would not help."),
            caveat=t("This rests on the life model in items.csv, not on its failures."),
        )
    sureness = t("The chance that it does wear out is about {chance}.", chance=facts.wear_out_chance)
    if facts.reason == "no_wear_out":
        return Wording(headline, _no_wear(t, facts), sureness=sureness)
    if facts.reason == "job_length_unknown":
        return Wording(
            t("Find out how long a planned replacement takes"),
            t(
                "It shows signs of wear, but replacing it by age pays only if that job takes under {length}. "
                "Give the length as preventive_hours in items.csv, and until then repair it on failure.",
                length=facts.break_even_length,
            ),
            sureness="" if facts.is_pinned else sureness,
        )
    if facts.reason == "saving_too_small" and facts.has_costs:
        return Wording(
            headline, t("It shows signs of wear, but at its costs early replacement saves too little.")
        )
    reasons = {
        "coarse_dates": t(
            "Its failures are too close together to judge wear from dates alone. "
            "Clock times in the log would tell."
        ),
        "improving": t(
            "It fails less often than it used to, so its old lives are no guide to a replacement age."
        ),
        "whole_asset": t(
            "The log names no part, and a whole asset is not for replacing. Log the part that failed, "
            "or give its type or costs in items.csv."
        ),
        "several_parts": t(
            "The machine has several of these, so the time between their failures is the life of no one part."
        ),
        "saving_too_small": t(
            "It shows signs of wear, but early replacement would save too little. "
            "Its real costs in items.csv may change that."
        ),
    }
    return Wording(headline, reasons[facts.reason])


def _no_wear(t: Translator, facts: Facts) -> str:
    if facts.may_wear:
        return t.count(
            "It may wear, but {n} complete life is too little to set an age for replacing it. "
            "Watching its condition may give warning.",
            "It may wear, but {n} complete lives are too few to set an age for replacing it. "
            "Watching its condition may give warning.",
            facts.pooled_lives,
        )
    if not facts.component:
        return t(
            "Its failures as a whole do not grow likelier with age. "
            "Logging which part failed would show if one wears out."
        )
    if facts.confidence == "high":
        return t("Its failures do not grow likelier with age, so replacing it early would not prevent them.")
    return t(
        "Its failures show no clear sign of wear, so replacing it early is unlikely to help. "
        "A longer log may change that."
    )


KIND = AdviceKind(RULES, describe, propose)

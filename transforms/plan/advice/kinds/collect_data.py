"""Give no advice for an item that is out of service, has too few lives to judge, or is no one part."""

from collections.abc import Iterator

from wearout.transforms.life.item_model.family import FEWEST_LIVES
from wearout.transforms.plan.advice.kind import (
    AdviceKind,
    Facts,
    Proposal,
    Translator,
    Wording,
)
from wearout.transforms.plan.advice.phrases import describe_major_component
from wearout.transforms.plan.policies.pricing import PlanContext

RULES = {
    "retired": "items.csv retires it before the cut-off.",
    "dormant": "Its asset is silent at the end of the log.",
    "uncoded": "It is the rows that name no part, on an asset that has parts.",
    "too_few_lives": "It has under three complete lives, with those of its type.",
}


def propose(context: PlanContext) -> Iterator[Proposal]:
    items, has_curve = context.items, context.models.has_curve
    # Inspections need only a rate, which uncoded rows do have.
    asks_for_inspection = items.is_grave | items.practice.inspection_hours.notna()
    is_inspected = items.is_uncoded & asks_for_inspection & (items.complete_lives >= FEWEST_LIVES)
    reasons = {
        "retired": items.is_retired,
        "dormant": items.is_dormant,
        "uncoded": items.is_uncoded & items.has_failed & ~has_curve & ~is_inspected,
        "too_few_lives": ~has_curve & ~is_inspected,
    }
    for reason, applies in reasons.items():
        yield Proposal(applies, "collect_data", reason, confidence="low")


def describe(t: Translator, facts: Facts) -> Wording:
    if facts.reason == "uncoded":
        return Wording(
            t("Log which part failed"),
            t(
                "These rows name no part, so they mix unrelated jobs and no verdict fits them all. "
                "Name the part on each order, or add word rules for their text in wearout.toml."
            ),
        )
    if facts.reason == "too_few_lives" and facts.changeout_life:
        return describe_major_component(t, facts)
    headlines = {
        "": t("Keep logging"),
        "review": t("Review its failures"),
        "inspect": t("Inspect it, and keep logging"),
    }
    reasons = {
        "retired": t("It has left service."),
        "dormant": t("Its asset has fallen silent. If it still runs, its stops are missing from the log."),
        "too_few_lives": t.count(
            "With {n} complete life on record, it is too early to tell wear from chance. "
            "Three are needed, so an older log would help.",
            "With {n} complete lives on record, it is too early to tell wear from chance. "
            "Three are needed, so an older log would help.",
            facts.pooled_lives,
        )
        if facts.pooled_lives
        else t("The log holds no whole life of it yet, so it is too early to tell wear from chance."),
    }
    return Wording(headlines.get(facts.next_task, t("Keep the present PM")), reasons[facts.reason])


KIND = AdviceKind(RULES, describe, propose)

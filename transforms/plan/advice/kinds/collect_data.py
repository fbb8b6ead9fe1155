"""Give no advice for an item that is out of service, or has too few lives to judge."""

from collections.abc import Iterator

from wearout.transforms.plan.advice.kind import (
    AdviceKind,
    Facts,
    Proposal,
    Translator,
    Wording,
)
from wearout.transforms.plan.policies.pricing import PlanContext

RULES = {
    "retired": "items.csv retires it before the cut-off.",
    "dormant": "Its asset is silent at the end of the log.",
    "too_few_lives": "It has under three complete lives, with those of its type.",
}


def propose(context: PlanContext) -> Iterator[Proposal]:
    yield Proposal(context.items.is_retired, "collect_data", "retired", confidence="low")
    yield Proposal(context.items.is_dormant, "collect_data", "dormant", confidence="low")
    yield Proposal(~context.models.has_curve, "collect_data", "too_few_lives", confidence="low")


def describe(t: Translator, facts: Facts) -> Wording:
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
        ),
    }
    return Wording(headlines.get(facts.next_task, t("Keep the present PM")), reasons[facts.reason])


KIND = AdviceKind(RULES, describe, propose)

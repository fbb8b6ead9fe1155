"""Find the cause where an item often fails again soon after a repair."""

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
    "repeat_failures": "It is not to be replaced by age, and it has the finding repeat_failures, with two or "
    "more repeats in the last twelve months."
}


def propose(context: PlanContext) -> Iterator[Proposal]:
    yield Proposal(context.items.has_repeat_failures, "investigate", "repeat_failures")


def describe(t: Translator, facts: Facts) -> Wording:
    return Wording(
        t("Find the cause"),
        t(
            "It fails again soon after a repair more often than chance explains. "
            "Read those orders in pairs: the first may have missed the cause, or both may be one job."
        ),
    )


KIND = AdviceKind(RULES, describe, propose)

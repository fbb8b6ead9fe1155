"""Check a life model in `items.csv` that the log contradicts, before leaving the item to fail by it."""

from collections.abc import Iterator

from wearout.transforms.plan.advice.kind import AdviceKind, Facts, Proposal, Translator, Wording
from wearout.transforms.plan.policies.pricing import PlanContext

RULES = {"pinned_life": "It is not to be replaced by age, and it has the finding pinned_life."}


def propose(context: PlanContext) -> Iterator[Proposal]:
    yield Proposal(context.items.has_doubtful_pin, "investigate", "pinned_life")


def describe(t: Translator, facts: Facts) -> Wording:
    return Wording(
        t("Check its life in items.csv"), "", caveat=t("Without that model, the advice would go by the log.")
    )


KIND = AdviceKind(RULES, describe, propose)

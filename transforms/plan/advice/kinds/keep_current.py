"""Keep the planned work that an item already gets, since the log cannot show its life without."""

from collections.abc import Iterator

from wearout.transforms.plan.advice.kind import (
    AdviceKind,
    Facts,
    Proposal,
    Translator,
    Wording,
)
from wearout.transforms.plan.policies.intervals import Intervals
from wearout.transforms.plan.policies.pricing import PlanContext

RULES = {
    "pm_logged": "It is not to be replaced by age, and it has planned work in items.csv, or in the log "
    "that recurs and has not lapsed."
}


def propose(context: PlanContext) -> Iterator[Proposal]:
    practice = context.items.practice
    has_pm = practice.has_planned_work | practice.interval_hours.notna()
    yield Proposal(has_pm, "keep_current", "pm_logged", practice.task, Intervals(practice.interval_hours))


def describe(t: Translator, facts: Facts) -> Wording:
    if facts.interval:
        return Wording(
            t("Keep the present PM, every {interval}", interval=facts.interval),
            t("The log gives no clear reason to change it, and cannot show how it would fare without."),
        )
    has_review = facts.next_task == "review"
    return Wording(
        t("Review its failures, and keep the present PM") if has_review else t("Keep the present PM"),
        t(
            "It gets planned work, most recently in {month}, "
            "and the log cannot show how it would fare without.",
            month=facts.last_planned,
        ),
    )


KIND = AdviceKind(RULES, describe, propose)

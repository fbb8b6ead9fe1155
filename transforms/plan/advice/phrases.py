"""Wording that several kinds of advice share."""

from wearout.transforms.plan.advice.kind import Facts, Translator, Wording

MOST_PARTS_A_YEAR = 6
"""A part that is used up more often than this has a cause worth finding."""


def describe_major_component(t: Translator, facts: Facts) -> Wording:
    """Word an item whose own failures give no replacement age, while its sisters' changeouts show wear."""
    has_review = facts.next_task == "review"
    return Wording(
        t("Review its failures") if has_review else t("Repair it, and budget for its changeout"),
        t(
            "Its failures give no age at which to replace it, but parts like it do wear: "
            "they are usually changed out after {life}.",
            life=facts.changeout_life,
        ),
    )


def short_life_caveat(t: Translator, facts: Facts) -> str:
    """Say of an item with a routine that it fails too often for the routine to be the whole answer."""
    if facts.failures_last_year <= MOST_PARTS_A_YEAR:
        return ""
    return t("It fails so often that the cause is also worth finding.")

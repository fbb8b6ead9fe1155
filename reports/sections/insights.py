"""Every insight with its evidence, those that have gone since last month, and what the log cannot tell."""

from wearout.reports.context import ReportContext
from wearout.reports.language import sentences
from wearout.reports.sections import View
from wearout.reports.wording.insights import describe_insights, what_could_not_be_told

_MOST_PRINTED, _MOST_GONE = 10, 8


def view(context: ReportContext) -> View | None:
    t, found = context.t, describe_insights(context, "new", "open")
    if context.tables["events"].empty:
        return None
    lead = t("Nothing in the log stands out from chance.")
    if found:
        lead = t("What stands out in the log, the weightiest first.")
    gone = [each.wording.title for each in describe_insights(context, "gone")]
    return {
        "title": t("Insights"),
        "lead": sentences(lead, what_could_not_be_told(context)),
        "insights": found,
        "printed": _MOST_PRINTED,
        "gone": "; ".join(gone[:_MOST_GONE] + ["\u2026"] * (len(gone) > _MOST_GONE)),
    }

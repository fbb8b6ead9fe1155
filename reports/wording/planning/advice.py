"""Word the advice for an item: what to do, and what is at stake."""

from dataclasses import dataclass

import pandas as pd

from wearout.reports.context import ReportContext
from wearout.reports.language import Language
from wearout.reports.rows import AdvisedItem
from wearout.reports.wording.planning.advice_reasons import detail, headline, why
from wearout.transforms.history.summaries.items import REPEAT_HOURS


@dataclass(frozen=True)
class Action:
    item: str
    headline: str
    why: str
    at_stake: str
    """What the item has cost lately, and how."""
    due: str
    is_critical: bool
    detail: str
    """How sure it is, and the intervals that are nearly as good."""


def why_no_actions(context: ReportContext) -> str:
    t = context.t
    if context.tables.advised["is_critical"].any():
        return t("There is no job to plan: the items that lost most are retired or have fallen silent.")
    if context.tables["kpis"].empty:
        return t(
            "There is no job to plan: with no dated stops no item is critical, and none is advised for "
            "replacement. The advice for each item says what would change that."
        )
    return t(
        "There is no job to plan: nothing in {span} was lost to failures, "
        "and no item is advised for replacement.",
        span=context.year_name,
    )


def describe(context: ReportContext, row: AdvisedItem) -> Action:
    t = context.t
    due = ""
    if pd.notna(row.next_task) and row.next_task != "review":  # A review is no job in the plan.
        due = t("No room") if pd.isna(row.due_date) else t.short_day(row.due_date)
    return Action(
        context.names.item(row),
        headline(t, row),
        why(context, row),
        _at_stake(context, row),
        due,
        row.is_critical,
        detail(t, row),
    )


def action_names(t: Language) -> dict[str, str]:
    return {
        "replace": t("Replace"),
        "overhaul": t("Overhaul"),
        "inspect": t("Inspect"),
        "investigate": t("Find the cause"),
        "keep_current": t("Keep the present PM"),
        "run_to_failure": t("Repair on failure"),
        "collect_data": t("Keep logging"),
    }


def _at_stake(context: ReportContext, row: AdvisedItem) -> str:
    t, facts = context.t, []
    if context.tables["kpis"].empty:
        return t.count("{n} complete life on record", "{n} complete lives on record", row.complete_lives)
    if context.tables.has_hours and row.downtime_hours > 0:
        facts.append(t("{hours} lost", hours=t.hours(row.downtime_hours)))
    elif row.cost > 0:
        facts.append(t("{money} spent", money=t.money(row.cost)))
    facts.append(t.failures(row.failures))
    if row.reason == "repeat_failures":
        facts.append(
            t("{n} within {hours} running hours of a repair", n=t.number(row.repeats), hours=REPEAT_HOURS)
        )
    if context.tables.has_hours and row.failures > 1 and row.longest_stop_hours > 0:
        facts.append(t("longest stop {hours}", hours=t.hours(row.longest_stop_hours)))
    if row.commonest_mode:
        facts.append(t("most often \u201c{mode}\u201d", mode=row.commonest_mode))
    return " \u00b7 ".join(facts)

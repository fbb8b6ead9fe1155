"""Rows of `advice` in, what to do and why in plain words out."""

from dataclasses import dataclass

import pandas as pd

from wearout.reports.context import ReportContext, Row
from wearout.reports.language import Language
from wearout.reports.wording.advice_reasons import detail, why
from wearout.reports.wording.plan_terms import interval, span
from wearout.transforms.history.items import REPEAT_HOURS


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
    """How sure it is, the range of its saving, and the intervals that are nearly as good."""


def first_actions(context: ReportContext, most: int = 5) -> list[Action]:
    """The items with a job, by what they have lost in the last twelve months."""
    advised = context.advised
    return [describe(context, row) for row in advised[advised["task"].notna()].head(most).itertuples()]


def why_no_actions(context: ReportContext) -> str:
    t = context.t
    if context.advised["is_critical"].any():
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


def describe(context: ReportContext, row: Row) -> Action:
    t = context.t
    undated = "" if pd.isna(row.task) else t("No room")
    due = undated if pd.isna(row.due_date) else t.day(row.due_date, "d MMM y")
    return Action(
        context.name(row.asset, row.component),
        headline(t, row),
        why(context, row),
        _at_stake(context, row),
        due,
        row.is_critical,
        detail(context, row),
    )


def headline(t: Language, row: Row) -> str:
    if row.action == "keep_current" and pd.notna(row.interval_hours):
        return t("Keep the present PM, every {interval}", interval=span(t, row.interval_hours))
    if pd.notna(row.interval_hours):
        every = interval(t, row.interval_hours)
        return {
            "replace": t("Replace every {interval}", interval=every),
            "overhaul": t("Overhaul every {interval}", interval=every),
            "inspect": t("Inspect every {interval}", interval=every),
        }[row.action]
    if row.action == "collect_data" and row.task in ("inspect", "replace", "overhaul"):
        return t("Inspect it, and keep logging") if row.task == "inspect" else t("Keep the present PM")
    has_job = row.task == "review"
    return {
        "investigate": t("Find the cause"),
        "inspect": t("Set up inspections"),
        "keep_current": t("Review its failures, and keep the present PM")
        if has_job
        else t("Keep the present PM"),
        "run_to_failure": t("Review its failures") if has_job else t("Repair on failure"),
        "collect_data": t("Review its failures") if has_job else t("Keep logging"),
    }[row.action]


def _at_stake(context: ReportContext, row: Row) -> str:
    t, facts = context.t, []
    if context.tables["kpis"].empty:
        return t.count("{n} complete life on record", "{n} complete lives on record", row.complete_lives)
    if context.has_hours and row.downtime_hours > 0:
        facts.append(t("{hours} lost", hours=t.hours(row.downtime_hours)))
    elif row.cost > 0:
        facts.append(t("{money} spent", money=t.money(row.cost)))
    facts.append(t.count("{n} failure", "{n} failures", row.failures))
    if row.repeats:
        facts.append(t("{n} within {hours}\u00a0h of a repair", n=t.number(row.repeats), hours=REPEAT_HOURS))
    if context.has_hours and row.failures > 1 and row.longest_stop_hours > 0:
        facts.append(t("longest stop {hours}", hours=t.hours(row.longest_stop_hours)))
    if row.commonest_mode:
        facts.append(t("most often \u201c{mode}\u201d", mode=row.commonest_mode))
    return " \u00b7 ".join(facts)

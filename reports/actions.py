"""Rows of `advice` in, what to do and why in plain words out."""

from dataclasses import dataclass

import pandas as pd

from wearout.reports.language import Language
from wearout.reports.subject import Row, Subject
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


def first_actions(subject: Subject, most: int = 5) -> list[Action]:
    """The items with a job, by what they have lost in the last twelve months."""
    advised = subject.advised
    return [describe(subject, row) for row in advised[advised["task"].notna()].head(most).itertuples()]


def why_no_actions(subject: Subject) -> str:
    t = subject.t
    if subject.advised["is_critical"].any():
        return t("There is no job to plan: the items that lost most are retired or have fallen silent.")
    if subject.tables["kpis"].empty:
        return t(
            "There is no job to plan: with no dated stops no item is critical, and none is advised for "
            "replacement. The advice for each item says what would change that."
        )
    return t(
        "There is no job to plan: nothing in {span} was lost to failures, "
        "and no item is advised for replacement.",
        span=subject.year_name,
    )


def describe(subject: Subject, row: Row) -> Action:
    t = subject.t
    due = "" if pd.isna(row.due_date) else t.day(row.due_date, "d MMM y")
    return Action(
        subject.name(row.asset, row.component),
        headline(t, row),
        _why(subject, row),
        _at_stake(subject, row),
        due,
        row.is_critical,
    )


def headline(t: Language, row: Row) -> str:
    if row.action == "replace":
        return t("Replace every {interval}", interval=interval(t, row.interval_hours))
    has_job = not pd.isna(row.task)
    return {
        "investigate": t("Find the cause"),
        "inspect": t("Set up inspections"),
        "keep_current": t("Review its failures, and keep the present PM")
        if has_job
        else t("Keep the present PM"),
        "run_to_failure": t("Review its failures") if has_job else t("Repair on failure"),
        "collect_data": t("Review its failures") if has_job else t("Keep logging"),
    }[row.action]


def interval(t: Language, hours: float) -> str:
    if hours % 730 == 0:
        span = t.count("month", "{n} months", hours / 730)
    elif hours % 168 == 0:
        span = t.count("week", "{n} weeks", hours / 168)
    else:
        span = t.count("day", "{n} days", hours / 24)
    return t("{span} of running", span=span)


def _why(subject: Subject, row: Row) -> str:
    """Each reason also names the input that would change the answer."""
    t = subject.t
    pinned = t("This rests on the life model in items.csv, not on its failures.")
    if row.reason == "wear_out":
        return f"{_why_replace(subject, row)} {pinned}" if row.is_pinned else _why_replace(subject, row)
    if row.reason == "no_wear_out" and row.is_pinned:
        return f"{t('It does not wear out, so replacing it early would not help.')} {pinned}"
    if row.reason == "too_few_lives":
        return t.count(
            "With {n} complete life on record, it is too early to tell wear from chance. "
            "Three are needed, so an older log would help.",
            "With {n} complete lives on record, it is too early to tell wear from chance. "
            "Three are needed, so an older log would help.",
            row.complete_lives,
        )
    return {
        "retired": t("It has left service."),
        "dormant": t("Its asset has fallen silent. If it still runs, its stops are missing from the log."),
        "worsening": t(
            "Its failures are coming faster than they used to, "
            "so something has changed that repairs do not put right."
        ),
        "consequence": t(
            "Its failure must not be waited for, and the log shows no age at which to replace it."
        ),
        "repeat_failures": t(
            "It often fails again soon after a repair, which points to the repair and not to age."
        ),
        "pm_logged": t("It already gets planned work, and the log cannot show how it would fare without."),
        "coarse_dates": t(
            "Its failures are too close together to judge wear from dates alone. "
            "Clock times in the log would tell."
        ),
        "improving": t(
            "It fails less often than it used to, so its old lives are no guide to a replacement age."
        ),
        "no_wear_out": t(
            "Its failures show no clear link to age, so replacing it early is unlikely to help. "
            "A longer log may change that."
        ),
        "whole_asset": t(
            "The log names no part, and a whole asset is not for replacing. Log the part that failed, "
            "or give its type or costs in items.csv."
        ),
        "saving_too_small": t(
            "It wears, but early replacement would save too little. "
            "Its real costs in items.csv may change that."
        ),
    }[row.reason]


def _why_replace(subject: Subject, row: Row) -> str:
    t = subject.t
    figures = {
        "saving": t.percent(row.saving_share, 0),
        "jobs": t.number(row.jobs_per_year, 1 if row.jobs_per_year < 10 else 0),
    }
    if row.basis == "cost":
        return t(
            "It wears out. Replacing it in time should save {saving} of its cost, for {jobs} jobs a year.",
            **figures,
        )
    if row.basis == "downtime":
        return t(
            "It wears out. Replacing it in time should save {saving} of its downtime, "
            "for {jobs} jobs a year.",
            **figures,
        )
    return t(
        "It wears out. Assuming that a failure costs {ratio} planned jobs, "
        "{jobs} jobs a year should save {saving}; "
        "it pays if a failure costs over {even}. Give its real costs in items.csv.",
        ratio=f"{subject.settings.planning.cost_ratio:g}",
        even=t.number(row.break_even_ratio, 1),
        **figures,
    )


def _at_stake(subject: Subject, row: Row) -> str:
    t, facts = subject.t, []
    if subject.has_hours and row.downtime_hours > 0:
        facts.append(t("{hours} lost", hours=t.hours(row.downtime_hours)))
    elif row.cost > 0:
        facts.append(t("{money} spent", money=t.money(row.cost)))
    facts.append(t.count("{n} failure", "{n} failures", row.failures))
    if row.repeats:
        facts.append(t("{n} within {hours}\u00a0h of a repair", n=t.number(row.repeats), hours=REPEAT_HOURS))
    if subject.has_hours and row.failures > 1 and row.longest_stop_hours > 0:
        facts.append(t("longest stop {hours}", hours=t.hours(row.longest_stop_hours)))
    if row.commonest_mode:
        facts.append(t("most often \u201c{mode}\u201d", mode=row.commonest_mode))
    return " \u00b7 ".join(facts)

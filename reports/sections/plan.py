"""The weekly load, the next jobs, those that do not fit or were not done, and the advice for each item."""

from typing import Any

import pandas as pd

from wearout.reports.charts.load import draw_load
from wearout.reports.context import ReportContext, Row
from wearout.reports.sections.listing import Cell, Column, Listing, date_cell, item_column, list_rows
from wearout.reports.wording import plan_terms
from wearout.reports.wording.advice import headline, why_no_actions
from wearout.reports.wording.advice_reasons import why

_MOST_JOBS, _MOST_TROUBLES, _MOST_POLICIES, _MOST_ITEMS = 15, 6, 12, 15


def view(context: ReportContext) -> dict[str, Any] | None:
    t, schedule, weeks = context.t, context.tables["schedule"], context.tables["weekly_load"]
    is_dated = schedule["due_date"].notna()
    has_load = weeks["jobs"].any() or (weeks["unplaced_hours"] > 0).any()
    return {
        "title": t("The plan"),
        "lead": why_no_actions(context) if schedule.empty else _lead(context, weeks),
        "load": draw_load(context, weeks) if has_load else None,
        "jobs": _jobs(
            context, schedule[is_dated].sort_values("due_date", kind="stable"), "due_date", _MOST_JOBS
        ),
        "unplaced": _jobs(context, schedule[~is_dated], "target_date", _MOST_TROUBLES),
        "missed": _missed(context),
        "policies": _policies(context),
        "advice": _advice(context),
    }


def _lead(context: ReportContext, weeks: pd.DataFrame) -> str:
    t, total = context.t, weeks[["jobs", "reviews", "crew_hours", "jobs_without_hours"]].sum()
    work = [t.count("{n} job", "{n} jobs", total["jobs"])] * bool(total["jobs"])
    work += [t.count("{n} review", "{n} reviews", total["reviews"])] * bool(total["reviews"])
    horizon = context.settings.planning.horizon_weeks
    sentences = [
        t.count(
            "The next week holds {work}.", "The next {n} weeks hold {work}.", horizon, work=t.listing(work)
        )
        * bool(work),
        t("The jobs take {hours} of the crew's time.", hours=t.hours(total["crew_hours"]))
        * bool(total["crew_hours"]),
        t.count(
            "{n} job has no known length, so it takes no hours here. Give preventive_hours in items.csv.",
            "{n} jobs have no known length, so they take no hours here. Give preventive_hours in items.csv.",
            total["jobs_without_hours"],
        )
        * bool(total["jobs_without_hours"]),
        t("A review is a look at the item's recent failures, with the people who repaired them.")
        * bool(total["reviews"]),
        t("No job recurs, so there is no weekly load to draw.")
        * bool(total["reviews"] and not total["jobs"]),
    ]
    return " ".join(filter(None, sentences))


def _task(context: ReportContext) -> Column:
    return Column(context.t("Task"), lambda row: plan_terms.task_name(context.t, row.task), "date")


def _jobs(context: ReportContext, jobs: pd.DataFrame, day: str, most: int) -> Listing:
    t = context.t
    columns = [
        Column(t("Due"), lambda row: date_cell(context, getattr(row, day), "EEE d MMM y"), "date"),
        item_column(context),
        _task(context),
        Column(
            t("Why this date") if day == "due_date" else t("Why"),
            lambda row: Cell("", plan_terms.placing(t, row.reason)),
            "words",
        ),
    ]
    if jobs["crew_hours"].notna().any():
        columns.append(Column(t("Crew hours"), lambda row: t.hours(row.crew_hours)))
    return list_rows(jobs, columns, most)


def _missed(context: ReportContext) -> Listing:
    t, jobs = context.t, context.tables["due_jobs"]
    jobs = jobs[jobs["status"].isin(["missed", "late"])].sort_values(["status", "due_date"], ascending=False)

    def outcome(row: Row) -> Cell:
        if row.status == "missed":
            return Cell(t("Not done"), is_strong=True)
        return Cell(t("Done late, on {day}", day=t.day(row.done_date, "d MMM y")))

    due = Column(t("Due"), lambda row: date_cell(context, row.due_date), "date")
    return list_rows(
        jobs,
        [due, item_column(context), _task(context), Column(t("Outcome"), outcome, "words")],
        _MOST_TROUBLES,
    )


def _policies(context: ReportContext) -> Listing | None:
    """Left out where there is nothing to set against running to failure."""
    t, totals = context.t, context.tables["policy_totals"]
    if not (totals["jobs_per_year"] > 0).any():
        return None

    def cost(name: str, header: str) -> Column:
        return Column(header, lambda row: t.plain(getattr(row, name), 3))

    def policy(row: Row) -> Cell:
        return Cell(
            plan_terms.policy_name(t, row.policy, row.label), t("chosen") * row.is_chosen, row.is_chosen
        )

    columns = [
        Column(t("Policy"), policy, "name"),
        Column(t("Items"), lambda row: t.number(row.items)),
        Column(t("Jobs a year"), lambda row: plan_terms.rough(t, row.jobs_per_year)),
        Column(t("Unit"), lambda row: plan_terms.basis_unit(t, row.basis), "words"),
        cost("cost_per_year", t("Cost a year")),
        cost("cost_if_left_per_year", t("If left to fail")),
        cost("best_cost_per_year", t("At best")),
        Column(t("Saving"), lambda row: t.percent(row.saving_share, 0)),
    ]
    shown = totals[totals["policy"].isin(["advised", "current", "threshold", "allocation", "scenario"])]
    return (
        list_rows(shown.sort_values("basis", kind="stable"), columns, _MOST_POLICIES) if len(shown) else None
    )


def _advice(context: ReportContext) -> Listing:
    """Items with a job come first."""
    t, advised = context.t, context.advised.sort_values("task", key=lambda task: task.isna(), kind="stable")
    advice = Column(
        t("Advice, and why"), lambda row: Cell(f"{headline(t, row)}.", why(context, row), True), "words"
    )
    return list_rows(advised, [item_column(context), advice], _MOST_ITEMS)

"""The weekly load, the next jobs, those that do not fit or were not done, and the advice for each item."""

import numpy as np
import pandas as pd

from wearout.reports import addresses
from wearout.reports.charts.load import draw_load
from wearout.reports.context import ReportContext
from wearout.reports.language import NO_VALUE, Language, sentences
from wearout.reports.names import shortened
from wearout.reports.rows import AdvisedItem, DueJobRow, JobRow, TradeRow
from wearout.reports.sections import View
from wearout.reports.sections.listing import FEWEST_PRINTED, Cell, Column, Listing, item_column, list_rows
from wearout.reports.wording.planning import plan_terms
from wearout.reports.wording.planning.advice_reasons import headline, why

_MOST_JOBS, _MOST_TROUBLES, _MOST_ITEMS = 12, 5, 8


def view(context: ReportContext) -> View | None:
    t, schedule, weeks = context.t, context.tables.jobs, context.tables["weekly_load"]
    is_dated = schedule["due_date"].notna()
    dated = schedule[is_dated].sort_values("due_date", kind="stable")
    has_load = weeks["jobs"].any() or (weeks["unplaced_hours"] > 0).any()
    return {
        "title": t("The plan"),
        "lead": _why_empty(context) if schedule.empty else _lead(context, weeks),
        "trades": _trades(context),
        "load": draw_load(t, context.palette, weeks) if has_load else None,
        "jobs": _jobs(context, dated, "due_date", _MOST_JOBS),
        "unplaced": _jobs(context, schedule[~is_dated], "target_date", _MOST_TROUBLES),
        "missed": _missed(context),
        "advice": _advice(context),
    }


def _why_empty(context: ReportContext) -> str:
    t = context.t
    return t(
        "There is no job to schedule: the log shows no planned work that recurs, and it supports no "
        "replacement at a fixed age. If the plant has routines that this log leaves out, list them in "
        "routines.csv."
    )


def _lead(context: ReportContext, weeks: pd.DataFrame) -> str:
    t, n = context.t, context.settings.planning.horizon_weeks
    held = t.count("{n} job", "{n} jobs", weeks["jobs"].sum())
    said = [t.count("The next week holds {work}.", "The next {n} weeks hold {work}.", n, work=held)]
    if hours := weeks["crew_hours"].sum():
        said.append(t("The jobs take {hours} of the crew's time.", hours=t.hours(hours)))
    if without_hours := weeks["jobs_without_hours"].sum():
        said.append(
            t.count(
                "{n} job has no known length, so it takes no hours here. Give its hours in routines.csv.",
                "{n} jobs have no known length, so they take no hours here. "
                "Give their hours in routines.csv.",
                without_hours,
            )
        )
    return sentences(*said)


def _trades(context: ReportContext) -> Listing | None:
    t, trades = context.t, context.tables["trade_load"]
    if (trades["trade"] == "").all():
        return None
    columns: list[Column[TradeRow]] = [
        Column(t("Trade"), lambda row: shortened(row.trade) or t("None given"), "name"),
        Column(t("Jobs"), lambda row: t.number(row.jobs)),
        Column(t("Crew hours"), lambda row: t.hours(row.crew_hours)),
        Column(t("Busiest week"), lambda row: t.hours(row.busiest_week_hours)),
    ]
    if trades["weekly_hours"].notna().any():
        columns.append(Column(t("Hours a week"), lambda row: t.hours(row.weekly_hours)))
        columns.append(Column(t("Jobs that do not fit"), lambda row: t.number(row.unplaced_jobs)))
    return list_rows(trades, columns)


def _task(t: Language) -> Column[JobRow | DueJobRow]:
    def show(row: JobRow | DueJobRow) -> Cell:
        behind = addresses.of_job(row.component, row.task, row.asset)
        return Cell(shortened(plan_terms.task_name(t, row.task), 60), view=behind)

    return Column(t("Task"), show, "words")


def _due(t: Language, column: str, pattern: str) -> Column[JobRow | DueJobRow]:
    def show(row: JobRow | DueJobRow) -> Cell:
        day = getattr(row, column)
        return Cell(NO_VALUE) if pd.isna(day) else Cell(t.day(day, pattern), order=f"{day:%Y%m%d}")

    return Column(t("Due"), show, "date")


def _jobs(context: ReportContext, jobs: pd.DataFrame, day: str, most: int) -> Listing:
    t = context.t
    header = t("Why this date") if day == "due_date" else t("Why")
    columns: list[Column[JobRow]] = [_due(t, day, "EEE d MMM y"), item_column(context), _task(t)]
    columns.append(Column(header, lambda row: Cell("", plan_terms.placing(t, row.reason, row.task)), "words"))
    if jobs["crew_hours"].notna().any():
        columns.append(Column(t("Crew hours"), lambda row: t.hours(row.crew_hours)))
    return list_rows(jobs, columns, most)


def _missed(context: ReportContext) -> Listing:
    t, jobs = context.t, context.tables["due_jobs"]
    jobs = jobs[jobs["status"].isin(["missed", "late"])].sort_values(["status", "due_date"], ascending=False)

    def outcome(row: DueJobRow) -> Cell:
        if row.status == "missed":
            return Cell(t("Not done"), is_strong=True)
        return Cell(t("Done late, on {day}", day=t.short_day(row.done_date)))

    columns: list[Column[DueJobRow]] = [_due(t, "due_date", "d MMM y"), item_column(context), _task(t)]
    return list_rows(jobs, [*columns, Column(t("Outcome"), outcome, "words")], _MOST_TROUBLES)


def _advice(context: ReportContext) -> Listing:
    """List the advice for each item, beginning with those that have a job or a cause to find."""
    t, advised = context.t, context.tables.advised
    has_job = advised["next_task"].notna() & (advised["next_task"] != "review")
    has_cause = (advised["action"] == "investigate") | advised["has_insight"]
    advised = advised.take(np.lexsort((~has_cause, ~has_job)))
    advice = Column[AdvisedItem](
        t("Advice, and why"), lambda row: Cell(f"{headline(t, row)}.", why(context, row), True), "words"
    )
    # Paper has no room for many items that need nothing.
    needing = (has_cause | has_job).sum()
    return list_rows(advised, [item_column(context), advice], min(max(needing, FEWEST_PRINTED), _MOST_ITEMS))

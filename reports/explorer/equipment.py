"""The assets and items, each with its figures, advice, routines and jobs."""

import pandas as pd

from wearout.reports.context import ReportContext
from wearout.reports.explorer.columns import Json, records
from wearout.reports.language import sentences
from wearout.reports.rows import AdvisedItem, ChangeoutRow, DueJobRow, JobRow, RoutineRow
from wearout.reports.wording.insights import describe_insights
from wearout.reports.wording.planning import plan_terms, programme
from wearout.reports.wording.planning.advice_reasons import detail, headline, why
from wearout.transforms.insights.facets import places_among
from wearout.transforms.tables.schema import ITEM_NAMES

_JOB = [*ITEM_NAMES, "task"]


def equipment(context: ReportContext, most: int) -> Json:
    """Give the worst `most` items and assets, and at most as many rows of each other list."""
    tables = context.tables
    items = tables.advised.head(most)
    assets = _assets(context, most)
    kpis = tables["kpis"]
    kpis = kpis[(kpis["period"] >= context.year[0]) & kpis["asset"].isin(assets["asset"])]
    lists = (tables.advised, tables["assets"], tables["programme"], tables.jobs, tables["due_jobs"])
    return {
        "isWhole": all(len(each) <= most for each in (*lists, tables["changeouts"])),
        "assets": records(assets),
        "scheduled": records(kpis[["asset", "period", "scheduled_hours"]]),
        "items": records(_items(context, items)),
        "routines": records(_routines(context, tables["programme"].head(most))),
        "jobs": records(_jobs(context, tables.jobs.sort_values("due_date", kind="stable").head(most))),
        "due": records(_due(context, tables["due_jobs"].sort_values("due_date", kind="stable").tail(most))),
        "changeouts": records(_changeouts(context, tables["changeouts"].head(most))),
        "insights": _insights(context),
    }


def _assets(context: ReportContext, most: int) -> pd.DataFrame:
    """Each with its figures of the last twelve months."""
    kpis, assets = context.tables["kpis"], context.tables["assets"]
    year = kpis[kpis["period"] >= context.year[0]].groupby("asset")
    assets = assets.join(year[["failures", "unplanned_hours", "cost"]].sum(min_count=1), on="asset")
    rank = assets["asset"].map(context.tables.advised.groupby("asset")["rank"].min())
    assets = assets.assign(rank=rank).sort_values("rank", kind="stable").head(most)
    return assets[["asset", "failures", "unplanned_hours", "cost"]].assign(
        name=[context.names.asset(asset) for asset in assets["asset"]],
        logged=[context.names.logged.get(asset, "") for asset in assets["asset"]],
        sisters=assets["sister_group"].where(assets["sister_basis"].notna()),
        isInService=assets["is_in_service"],
        isGuess=assets["sister_basis"].eq("guess"),
    )


def _items(context: ReportContext, items: pd.DataFrame) -> pd.DataFrame:
    t, rows = context.t, list(AdvisedItem.each(items))
    return items[[*ITEM_NAMES, "failures", "cost"]].assign(
        unplanned_hours=items["downtime_hours"],
        name=[context.names.item(row) for row in rows],
        advice=[headline(t, row) for row in rows],
        why=[sentences(why(context, row), detail(t, row)) for row in rows],
    )


def _routines(context: ReportContext, routines: pd.DataFrame) -> pd.DataFrame:
    t, rows = context.t, list(RoutineRow.each(routines))
    return routines[[*_JOB, "last_done", "next_due"]].assign(
        name=[plan_terms.task_name(t, row.task) for row in rows],
        cycle=[programme.cycle(t, row) for row in rows],
        status=[programme.status_name(t, row.status) for row in rows],
        basis=[programme.basis_of(t, row) for row in rows],
    )


def _jobs(context: ReportContext, jobs: pd.DataFrame) -> pd.DataFrame:
    t, rows = context.t, list(JobRow.each(jobs))
    return jobs[[*_JOB, "due_date", "crew_hours"]].assign(
        name=[plan_terms.task_name(t, row.task) for row in rows],
        why=[plan_terms.placing(t, row.reason, row.task) for row in rows],
    )


def _due(context: ReportContext, jobs: pd.DataFrame) -> pd.DataFrame:
    """The jobs that count in PM compliance."""
    t = context.t
    outcomes = {"on_time": t("On time"), "early": t("Early"), "late": t("Late"), "missed": t("Not done")}
    jobs = jobs[jobs["status"].isin(list(outcomes))]
    rows = list(DueJobRow.each(jobs))
    return jobs[[*_JOB, "due_date", "done_date"]].assign(
        name=[plan_terms.task_name(t, row.task) for row in rows],
        outcome=[outcomes[row.status] for row in rows],
        isOnTime=jobs["status"] == "on_time",
        event=places_among(jobs["event_id"].fillna(""), context.tables["events"]["event_id"]),
    )


def _changeouts(context: ReportContext, parts: pd.DataFrame) -> pd.DataFrame:
    t, rows = context.t, list(ChangeoutRow.each(parts))
    return parts[ITEM_NAMES].assign(
        name=[programme.part_name(context, row) for row in rows],
        age=[programme.age(t, row) for row in rows],
        life=[programme.long_time(t, row.usual_life_hours) for row in rows],
    )


def _insights(context: ReportContext) -> list[Json]:
    about = context.tables["insights"].set_index("insight_id")
    return [
        {
            "id": each.id,
            **about.loc[each.id, ITEM_NAMES].to_dict(),
            "title": each.wording.title,
            "finding": each.wording.finding,
            "step": f"{each.wording.owner}: {each.wording.next_step}",
        }
        for each in describe_insights(context, "new", "open")
    ]

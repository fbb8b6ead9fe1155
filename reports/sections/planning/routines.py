"""The plant's recurring jobs. One task with one cycle on several assets is one line."""

import pandas as pd

from wearout.reports import addresses
from wearout.reports.context import ReportContext
from wearout.reports.language import sentences
from wearout.reports.names import shortened
from wearout.reports.rows import RoutineRow
from wearout.reports.sections import View
from wearout.reports.sections.listing import Cell, Column, Listing, asset_cell, list_rows
from wearout.reports.wording.planning.plan_terms import task_name
from wearout.reports.wording.planning.programme import change_name, cycle, origin_name
from wearout.transforms.tables.plan import Task

_MOST_LINES, _MOST_LAPSED, _MOST_ASSETS = 10, 5, 3


class _Line(RoutineRow):
    """The routine that is due first, with the figures of all that are like it."""

    assets: list[str]
    overdue: int


def view(context: ReportContext) -> View | None:
    t, programme = context.t, context.tables["programme"]
    programme = programme[~programme["task"].str.startswith(Task.CHANGEOUT)]
    if not (programme["times_done"].notna() | (programme["status"] == "not_found")).any():
        return None
    running = programme[programme["status"].isin(["active", "overdue"])]
    said = [t.count("The plan has {n} routine.", "The plan has {n} routines.", len(running))]
    if logged := (running["origin"] == "log").sum():
        said.append(
            t(
                "The log shows {n} of them as work that the plant already does, and their cycles are those "
                "that it has kept. Correct any in routines.csv.",
                n=t.number(logged),
            )
        )
    said.append(t("The load sheet in plan.xlsx has each, ready for your maintenance system."))
    unmatched = programme.loc[programme["status"] == "not_found", "task"].unique()
    return {
        "title": t("Routines"),
        "lead": sentences(*said) if len(running) else t("The plan has no routine that still goes on."),
        "running": _running(context, _lines(running)),
        "lapsed": _lapsed(context, programme[programme["status"] == "lapsed"]),
        "unmatched": t.listing([shortened(task) for task in unmatched]) if len(unmatched) else "",
    }


def _lines(routines: pd.DataFrame) -> pd.DataFrame:
    routines = routines.sort_values("next_due", kind="stable")
    line = routines.groupby(["task", "component", "interval_days", "origin", "change"]).ngroup()
    first = routines[~line.duplicated()].set_axis(line.unique())
    return first.assign(
        assets=routines["asset"].groupby(line).agg(sorted),
        overdue=(routines["status"] == "overdue").groupby(line).sum(),
    )


def _task(context: ReportContext) -> Column[RoutineRow]:
    def show(row: RoutineRow) -> Cell:
        is_shared = len(getattr(row, "assets", ())) > 1
        behind = addresses.of_job(row.component, row.task, None if is_shared else row.asset)
        return Cell(shortened(task_name(context.t, row.task)), shortened(row.component), view=behind)

    return Column(context.t("Task"), show, "name")


def _running(context: ReportContext, lines: pd.DataFrame) -> Listing:
    t = context.t

    def assets(row: _Line) -> str:
        if len(row.assets) > _MOST_ASSETS:
            return t("{n} assets", n=t.number(len(row.assets)))
        return t.listing([context.names.asset(asset) for asset in row.assets])

    def due(row: _Line) -> Cell:
        late = t("{n} overdue", n=t.number(row.overdue)) if len(row.assets) > 1 else t("overdue")
        day = t.day(row.next_due, "d MMM y")
        return Cell(day, late if row.overdue else "", bool(row.overdue), f"{row.next_due:%Y%m%d}")

    def origin(row: _Line) -> Cell:
        return Cell(origin_name(t, row.origin), change_name(t, row.change))

    columns: list[Column[_Line]] = [
        _task(context),
        Column(t("On"), assets, "words"),
        Column(t("Every"), lambda row: Cell(cycle(t, row), order=f"{row.interval_days:06.0f}"), "date"),
        Column(t("First due"), due, "date"),
    ]
    if (lines["origin"] != "log").any() or (lines["change"] != "").any():
        columns.append(Column(t("Cycle from"), origin, "words"))
    return list_rows(lines, columns, _MOST_LINES)


def _lapsed(context: ReportContext, lapsed: pd.DataFrame) -> Listing:
    t = context.t
    columns: list[Column[RoutineRow]] = [
        _task(context),
        Column(t("On"), lambda row: asset_cell(context, row.asset), "words"),
        Column(t("Was every"), lambda row: cycle(t, row), "date"),
        Column(t("Last done"), lambda row: t.day(row.last_done, "d MMM y"), "date"),
        Column(t("Times done"), lambda row: t.number(row.times_done)),
    ]
    return list_rows(lapsed.sort_values("last_done", ascending=False, kind="stable"), columns, _MOST_LAPSED)

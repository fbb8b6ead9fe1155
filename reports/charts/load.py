"""The `weekly_load` table in, each week's work against the crew's hours out."""

import numpy as np
import pandas as pd

from wearout.reports.charts.axes import day_axis, highest, linear_axis
from wearout.reports.charts.plot import WHOLE, Chart, Plot
from wearout.reports.context import ReportContext, Row
from wearout.reports.palette import INK


def draw_load(context: ReportContext, weeks: pd.DataFrame) -> Chart:
    """In crew hours; or in jobs, where most have no known length and the crew has no limit."""
    t, palette, first = context.t, context.palette, weeks["week_start"].iloc[0]
    is_telling = (
        weeks["capacity_hours"].notna().any() or 2 * weeks["jobs_without_hours"].sum() <= weeks["jobs"].sum()
    )
    has_hours = bool(is_telling and highest(weeks["crew_hours"], weeks["unplaced_hours"]))
    placed = weeks["crew_hours" if has_hours else "jobs"].fillna(0).to_numpy(float)
    wanted = placed + weeks["unplaced_hours"].fillna(0).to_numpy(float)
    capacity = weeks["capacity_hours"].to_numpy(float) if has_hours else np.full(len(weeks), np.nan)
    y = linear_axis(
        t, highest(wanted, capacity), t("Crew hours") if has_hours else t("Jobs"), is_whole=not has_hours
    )
    plot = Plot(day_axis(t, first, first + pd.Timedelta(weeks=len(weeks))), y, WHOLE, 150)
    starts, width = 7.0 * np.arange(len(weeks)), 0.75 * (plot.right - plot.left) / len(weeks)
    plot.bars(starts + 3.5, placed, width, palette.accent, key=t("Planned") * bool(highest(capacity)))
    plot.bars(starts + 3.5, wanted, width, palette.muted, placed, t("Does not fit"))
    steps = np.column_stack([starts, starts + 7]).ravel()
    plot.line(steps, np.repeat(capacity, 2), INK, width=1.1, key=t("The crew's hours"))

    def tip(week: Row) -> str:
        facts = [t.count("{n} job", "{n} jobs", week.jobs), t.hours(week.crew_hours) * has_hours]
        return t(
            "Week of {day}: {facts}",
            day=t.day(week.week_start, "d MMM y"),
            facts=t.listing(list(filter(None, facts))),
        )

    plot.tips(starts + 3.5, placed, map(tip, weeks.itertuples()))
    return plot.chart(t("Weekly load"))

"""Draw each week's planned work against the crew's hours."""

import numpy as np
import pandas as pd

from wearout.reports.charts.axes import day_axis, highest, linear_axis
from wearout.reports.charts.plot import Chart, Plot
from wearout.reports.charts.svg import PAGE_WIDTH
from wearout.reports.language import Language
from wearout.reports.palette import INK, Palette
from wearout.reports.rows import WeekRow


def draw_load(t: Language, palette: Palette, weeks: pd.DataFrame) -> Chart:
    """Draw the load in crew hours, or in jobs if most have no known length and the crew has no limit."""
    first, has_limit = weeks["week_start"].iloc[0], weeks["capacity_hours"].notna().any()
    is_telling = has_limit or 2 * weeks["jobs_without_hours"].sum() <= weeks["jobs"].sum()
    has_hours = bool(is_telling and highest(weeks["crew_hours"], weeks["unplaced_hours"]))
    placed = weeks["crew_hours" if has_hours else "jobs"].fillna(0).to_numpy(float)
    wanted = placed + weeks["unplaced_hours"].fillna(0).to_numpy(float)
    capacity = weeks["capacity_hours"].to_numpy(float) if has_hours else np.full(len(weeks), np.nan)
    y = linear_axis(
        t, highest(wanted, capacity), t("Crew hours") if has_hours else t("Jobs"), is_whole=not has_hours
    )
    plot = Plot(day_axis(t, first, first + pd.Timedelta(weeks=len(weeks))), y, PAGE_WIDTH, 150)
    starts, width = 7.0 * np.arange(len(weeks)), 0.75 * (plot.right - plot.left) / len(weeks)
    plot.bars(starts + 3.5, placed, width, palette.accent, key=t("Planned") if highest(capacity) else "")
    plot.bars(starts + 3.5, wanted, width, palette.muted, placed, t("Does not fit"))
    steps = np.column_stack([starts, starts + 7]).ravel()
    plot.line(steps, np.repeat(capacity, 2), INK, width=1.1, key=t("The crew's hours"))

    def tip(week: WeekRow) -> str:
        facts = [t.count("{n} job", "{n} jobs", week.jobs)]
        if has_hours:
            facts.append(t.hours(week.crew_hours))
        return t("Week of {day}: {facts}", day=t.short_day(week.week_start), facts=t.listing(facts))

    plot.tooltips(starts + 3.5, placed, map(tip, WeekRow.each(weeks)))
    return plot.chart(t("Weekly load"))

"""Draw each week's planned work against the crew's hours."""

from functools import partial

import numpy as np
import pandas as pd

from wearout.reports.addresses import address
from wearout.reports.charts.axes import day_axis, highest, linear_axis
from wearout.reports.charts.plot import Chart, Plot, at_both_widths
from wearout.reports.language import Language
from wearout.reports.palette import INK, Palette
from wearout.reports.rows import WeekRow


def draw_load(t: Language, palette: Palette, weeks: pd.DataFrame) -> Chart:
    """Draw the load in crew hours, or in jobs if most have no known length and the crew has no limit."""
    return at_both_widths(partial(_draw, t, palette, weeks))


def _draw(t: Language, palette: Palette, weeks: pd.DataFrame, chart_width: float) -> Chart:
    first, has_limit = weeks["week_start"].iloc[0], weeks["capacity_hours"].notna().any()
    is_telling = has_limit or 2 * weeks["jobs_without_hours"].sum() <= weeks["jobs"].sum()
    has_hours = bool(is_telling and highest(weeks["crew_hours"], weeks["unplaced_hours"]))
    placed = weeks["crew_hours" if has_hours else "jobs"].fillna(0).to_numpy(float)
    wanted = placed + weeks["unplaced_hours"].fillna(0).to_numpy(float)
    capacity = weeks["capacity_hours"].to_numpy(float) if has_hours else np.full(len(weeks), np.nan)
    y = linear_axis(
        t, highest(wanted, capacity), t("Crew hours") if has_hours else t("Jobs"), is_whole=not has_hours
    )
    plot = Plot(day_axis(t, first, first + pd.Timedelta(weeks=len(weeks))), y, chart_width, 130)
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

    behind = [address("jobs", {"week": f"{day:%Y-%m-%d}"}) for day in weeks["week_start"]]
    plot.tooltips(starts + 3.5, placed, map(tip, WeekRow.each(weeks)), behind)
    return plot.chart(t("Weekly load"))

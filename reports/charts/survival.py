"""The chart of a system's reliability over time."""

import pandas as pd

from wearout.reports.charts.axes import highest, linear_axis, share_axis
from wearout.reports.charts.plot import DASHED, Chart, Plot
from wearout.reports.context import ReportContext
from wearout.reports.palette import INK


def draw_survival(context: ReportContext, curve: pd.DataFrame, has_ages: bool) -> Chart:
    t, hours = context.t, curve["hours"]
    plot = Plot(
        linear_axis(t, highest(hours), t("Running hours"), is_tight=True), share_axis(t, ""), height=140
    )
    lines = [
        ("reliability", context.palette.accent, "", t("From new")),
        ("reliability_from_now", INK, DASHED, t("From now")),
    ]
    for column, colour, dashes, name in lines[: 1 + has_ages]:
        plot.line(hours, curve[column], colour, dashes, key=name * has_ages)
        pairs = zip(hours, curve[column], strict=True)
        plot.tips(
            hours, curve[column], (f"{name}, {t.hours(age)}: {t.percent(share)}" for age, share in pairs)
        )
    return plot.chart(t("Chance of no failure yet"))

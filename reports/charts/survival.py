"""Draw a system's reliability over time."""

import pandas as pd

from wearout.reports.charts.axes import highest, linear_axis, share_axis
from wearout.reports.charts.plot import DASHED, Chart, Plot
from wearout.reports.language import Language
from wearout.reports.palette import INK, Palette


def draw_survival(t: Language, palette: Palette, curve: pd.DataFrame, has_ages: bool) -> Chart:
    hours = curve["hours"]
    x = linear_axis(t, highest(hours), t("Running hours"), is_tight=True)
    plot = Plot(x, share_axis(t, ""), height=140)
    lines = [(curve["reliability"], palette.accent, "", t("From new"))]
    if has_ages:
        lines.append((curve["reliability_from_now"], INK, DASHED, t("From now")))
    for shares, colour, dashes, name in lines:
        plot.line(hours, shares, colour, dashes, key=name if has_ages else "")
        pairs = zip(hours, shares, strict=True)
        plot.tooltips(hours, shares, (f"{name}, {t.hours(age)}: {t.percent(share)}" for age, share in pairs))
    return plot.chart(t("Chance of no failure yet"))

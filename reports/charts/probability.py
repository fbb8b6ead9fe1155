"""Draw failures and fitted lines on Weibull paper, where a Weibull is a straight line."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from wearout.reports.charts.axes import Axis, log_axis
from wearout.reports.charts.plot import DASHED, PANEL, TEXT, Chart, Plot
from wearout.reports.charts.svg import svg, text, translated
from wearout.reports.language import Language
from wearout.reports.names import shortened
from wearout.reports.palette import INK, WHITE, Palette

_PERCENTS = (0.0001, 0.001, 0.01, 0.1, 1, 3, 10, 25, 50, 90, 99.9)

SHEET_WIDTH, SHEET_HEIGHT = 480, 340


def draw_probability(
    t: Language,
    palette: Palette,
    title: str,
    points: pd.DataFrame,
    lines: dict[str, pd.DataFrame],
    size: tuple[float, float] = PANEL,
) -> Chart:
    """Draw frames that have `hours` and `cumulative_hazard`. The first line may have limits on its hours."""
    hazards = pd.concat([each["cumulative_hazard"] for each in (points, *lines.values())])
    ages = pd.concat([each["hours"] for each in (points, *lines.values())])
    earliest = max(ages[ages > 0].min(), points["hours"].min() / 10)
    latest = min(ages.max(), points["hours"].max() * 10)
    low, high = hazards.min() / 1.1, hazards.max() * 1.1
    ticks = [(-math.log1p(-each / 100), t("{n}%", n=t.plain(each))) for each in _PERCENTS]
    y = Axis(
        low, high, [tick for tick in ticks if low <= tick[0] <= high], t("Failed by this age"), is_log=True
    )
    plot = Plot(log_axis(t, earliest / 1.3, latest * 1.3, t("Running hours since a repair")), y, *size)
    for at, (name, line) in enumerate(lines.items()):
        if at == 0 and line["hours_lower"].notna().any():
            outline = np.append(line["hours_lower"].fillna(0), line["hours_upper"].fillna(np.inf)[::-1])
            heights = np.append(line["cumulative_hazard"], line["cumulative_hazard"][::-1])
            plot.area(outline, heights, palette.band, "" if size == PANEL else t("90% limits"))
        colour, dashes = (palette.accent, "") if at == 0 else (INK, DASHED)
        plot.line(line["hours"], line["cumulative_hazard"], colour, dashes, key=name)
    plot.dots(
        points["hours"], points["cumulative_hazard"], INK, 2.2 if len(points) < 60 else 1.3, key=t("Logged")
    )
    tips = (
        t("{share} failed by {hours}", share=t.percent(-math.expm1(-hazard)), hours=t.hours(age))
        for age, hazard in zip(points["hours"], points["cumulative_hazard"], strict=True)
    )
    plot.tooltips(points["hours"], points["cumulative_hazard"], tips)
    return plot.chart(title)


def as_sheet(charts: Sequence[Chart]) -> str:
    """Make one SVG file with two charts to a row, each with its title and its legend."""
    across, down, content = SHEET_WIDTH + 40, SHEET_HEIGHT + 70, ""
    for at, chart in enumerate(charts):
        panel = text(shortened(chart.title, 56), 0, 0, size=13) + _placed(
            chart.picture, 0, 8, SHEET_WIDTH, SHEET_HEIGHT
        )
        for nth, (sample, meaning) in enumerate(chart.legend):
            panel += _placed(sample, 120 * nth, SHEET_HEIGHT + 14, 18, 10)
            panel += text(meaning, 120 * nth + 23, SHEET_HEIGHT + 23, size=TEXT)
        content += translated(panel, 20 + across * (at % 2), 28 + down * (at // 2))
    width, height = across * min(len(charts), 2), down * math.ceil(len(charts) / 2)
    paper = f'<rect width="{width}" height="{height}" fill="{WHITE}"/>'
    return str(svg(width, height, paper + content, charts[0].title, f' width="{width}" height="{height}"'))


def _placed(picture: str, x: float, y: float, width: float, height: float) -> str:
    """Position a picture. It may overflow, since a viewer may draw its labels in a wider typeface."""
    return str(picture).replace(
        "<svg ", f'<svg x="{x}" y="{y}" width="{width}" height="{height}" overflow="visible" ', 1
    )

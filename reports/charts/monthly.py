"""Draw one figure by month: as columns, as a line, or as a small trend line."""

import numpy as np
from markupsafe import Markup

from wearout.reports.charts.axes import Axis, highest, highest_usual, linear_axis, month_axis
from wearout.reports.charts.plot import Chart, Plot, circle, path_data, stroke, tooltips_attribute
from wearout.reports.charts.svg import svg
from wearout.reports.language import Language
from wearout.reports.palette import GREY, INK, SOFT, Palette
from wearout.reports.wording.kpis import MonthlySeries

_TREND_WIDTH, _TREND_HEIGHT = 84, 30


def draw_columns(t: Language, palette: Palette, series: MonthlySeries) -> Chart:
    """Draw a column for each month, with the last in a stronger colour and part months in grey."""
    heights, at = series.values.to_numpy(float), np.arange(len(series.values))
    is_whole = bool((np.nan_to_num(heights) % 1 == 0).all())
    y = linear_axis(t, max(highest_usual(heights), series.target or 0), is_whole=is_whole)
    is_over = heights > y.high * (1 + 1e-9)
    plot = Plot(_months(t, series), y, height=135, has_headroom=bool(is_over.any()))
    width, is_part = 0.68 * plot.unit_width, series.values.index.isin(series.part_months)
    of_whole_months = np.where(is_part, 0, heights)
    plot.bars(at[:-1], of_whole_months[:-1], width, palette.muted)
    plot.bars(at[-1:], of_whole_months[-1:], width, palette.accent)
    plot.bars(at[is_part], heights[is_part], width, GREY, key=t("* Part month"))
    if series.target is not None:
        plot.hline(series.target, key=t("Target"))
    plot.overshoots(at[is_over], map(series.show, heights[is_over]), INK)
    plot.tooltips(at, heights, _tips(t, series), _addresses(series))
    return plot.chart(series.title)


def draw_shares(t: Language, palette: Palette, series: MonthlySeries) -> Chart:
    """Draw shares as a line. Columns would mislead, since the axis does not start at zero."""
    heights, at = series.values.to_numpy(float), np.arange(len(series.values))
    low = min(1 - highest(1 - heights), 0.999)
    y = linear_axis(t, 1, low=low, show=lambda share: t("{n}%", n=t.plain(100 * share)))
    plot = Plot(_months(t, series), y, height=135)
    plot.line(at, heights, palette.accent)
    is_part = series.values.index.isin(series.part_months)
    plot.dots(at[~is_part], heights[~is_part], palette.accent, 2.4 if len(at) <= 36 else 1.2)
    plot.dots(at[is_part], heights[is_part], SOFT, is_ring=True, key=t("* Part month"))
    plot.tooltips(at, heights, _tips(t, series), _addresses(series))
    return plot.chart(series.title)


def draw_trend(t: Language, palette: Palette, series: MonthlySeries) -> Markup:
    """Draw a small line with no axes, and its target dashed. It is blank with under two values.

    A part month is a ring, which the line does not reach.
    """
    heights, target = series.values.to_numpy(float), series.target
    is_known = np.isfinite(heights)
    if is_known.sum() < 2:
        return Markup()
    ends = np.append(heights[is_known], [] if target is None else [target])
    spare = 0 if np.ptp(ends) > 1e-9 else 1
    y = Axis(ends.min() - spare, ends.max() + spare)
    across = np.linspace(3, _TREND_WIDTH - 4, len(heights))
    down = 4 + (1 - y.scale(heights)) * (_TREND_HEIGHT - 8)
    content = ""
    if target is not None:
        level = 4 + (1 - y.scale(target)[0]) * (_TREND_HEIGHT - 8)
        content = f'<path d="M0 {level:.1f}H{_TREND_WIDTH}" {stroke(SOFT, 0.8, "3 2")}/>'
    is_part = series.values.index.isin(series.part_months)
    is_dot, is_ring = is_known & ~is_part, is_known & is_part
    content += f'<path d="{path_data(across[is_dot], down[is_dot])}" {stroke(palette.accent, 1.2)}/>'
    if rings := "".join(circle(x, y, 2.2) for x, y in zip(across[is_ring], down[is_ring], strict=True)):
        content += f'<path d="{rings}" {stroke(palette.accent, 1)}/>'
    points = [
        each for each in zip(across, down, _tips(t, series), _addresses(series), strict=True) if each[1] >= 0
    ]
    dots = "".join(
        circle(x, y, 2.8 if x == across[-1] else 1.1) for x, y, *_ in points if x in across[is_dot]
    )
    content += f'<path d="{dots}" fill="{palette.accent}"/>'
    tips = tooltips_attribute([(round(x, 1), round(y, 1), tip, view) for x, y, tip, view in points])
    return svg(_TREND_WIDTH, _TREND_HEIGHT, content, t("{figure}, month by month", figure=series.title), tips)


def _months(t: Language, series: MonthlySeries) -> Axis:
    """Make an axis of months. Over a long time it names only the years."""
    periods = list(series.values.index)
    axis = month_axis(t, periods, series.part_months)
    if len(periods) <= 14:
        return axis
    return Axis(
        axis.low, axis.high, [(at, each[:4]) for at, each in enumerate(periods) if each.endswith("-01")]
    )


def _addresses(series: MonthlySeries) -> list[str]:
    return [series.address(period) if series.address else "" for period in series.values.index]


def _tips(t: Language, series: MonthlySeries) -> list[str]:
    return [
        f"{t.marked_month(period, series.part_months)}: {series.show(value)}"
        for period, value in series.values.items()
    ]

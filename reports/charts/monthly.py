"""A figure for each month in; columns, a line or a small trend line out."""

from collections.abc import Callable, Sequence

import numpy as np
from markupsafe import Markup
from numpy.typing import ArrayLike

from wearout.reports.charts.axes import Axis, highest, linear_axis, month_axis
from wearout.reports.charts.plot import HALF, Chart, Plot, mark, stroke, tips_attribute, trace
from wearout.reports.charts.svg import svg
from wearout.reports.language import Language
from wearout.reports.palette import SOFT, Palette

Show = Callable[[float], str]

_TREND_WIDTH, _TREND_HEIGHT = 84, 30


def columns(
    t: Language,
    palette: Palette,
    title: str,
    periods: Sequence[str],
    values: ArrayLike,
    show: Show,
    target: float | None = None,
    width: float = HALF,
) -> Chart:
    """The last month stands out."""
    heights, at = np.asarray(values, float), np.arange(len(periods))
    is_whole = bool((np.nan_to_num(heights) % 1 == 0).all())
    y = linear_axis(t, highest(heights, target or 0), is_whole=is_whole)
    plot = Plot(_months(t, periods), y, width, 135)
    thickness = 0.68 * (plot.right - plot.left) / (plot.x.high - plot.x.low)
    plot.bars(at[:-1], heights[:-1], thickness, palette.muted)
    plot.bars(at[-1:], heights[-1:], thickness, palette.accent)
    if target is not None:
        plot.level(target, key=t("Target"))
    plot.tips(at, heights, _tips(t, periods, heights, show))
    return plot.chart(title)


def shares(t: Language, palette: Palette, title: str, periods: Sequence[str], values: ArrayLike) -> Chart:
    """A line, since the axis does not start at zero."""
    heights, at = np.asarray(values, float), np.arange(len(periods))
    low = min(1 - highest(1 - heights), 0.999)
    y = linear_axis(t, 1, low=low, show=lambda share: t("{n}%", n=t.plain(100 * share)))
    plot = Plot(_months(t, periods), y, height=135)
    plot.line(at, heights, palette.accent)
    plot.dots(at, heights, palette.accent, 2.4 if len(at) <= 36 else 1.2)
    plot.tips(at, heights, _tips(t, periods, heights, t.percent))
    return plot.chart(title)


def trend_line(
    t: Language,
    palette: Palette,
    title: str,
    periods: Sequence[str],
    values: ArrayLike,
    show: Show,
    target: float | None,
) -> Markup:
    """Blank with under two values. A target is a dashed line."""
    heights = np.asarray(values, float)
    known = heights[np.isfinite(heights)]
    if len(known) < 2:
        return Markup()
    ends = np.append(known, [] if target is None else [target])
    spare = 0 if np.ptp(ends) > 1e-9 else 1
    y = Axis(ends.min() - spare, ends.max() + spare)
    across, down = (
        np.linspace(3, _TREND_WIDTH - 4, len(heights)),
        4 + (1 - y.shares(heights)) * (_TREND_HEIGHT - 8),
    )
    content = ""
    if target is not None:
        level = 4 + (1 - y.shares(target)[0]) * (_TREND_HEIGHT - 8)
        content = f'<path d="M0 {level:.1f}H{_TREND_WIDTH}" {stroke(SOFT, 0.8, "3 2")}/>'
    content += f'<path d="{trace(across[down >= 0], down[down >= 0])}" {stroke(palette.accent, 1.2)}/>'
    points = [
        each for each in zip(across, down, _tips(t, periods, heights, show), strict=True) if each[1] >= 0
    ]
    dots = "".join(mark(x, y, 2.8 if x == across[-1] else 1.1) for x, y, _ in points)
    content += f'<path d="{dots}" fill="{palette.accent}"/>'
    tips = tips_attribute([(round(x, 1), round(y, 1), words) for x, y, words in points])
    return svg(_TREND_WIDTH, _TREND_HEIGHT, content, t("{figure}, month by month", figure=title), tips)


def _months(t: Language, periods: Sequence[str]) -> Axis:
    """Over many months, only the Januaries are named."""
    axis = month_axis(t, periods)
    if len(periods) <= 14:
        return axis
    return Axis(
        axis.low, axis.high, [(at, each[:4]) for at, each in enumerate(periods) if each.endswith("-01")]
    )


def _tips(t: Language, periods: Sequence[str], heights: ArrayLike, show: Show) -> list[str]:
    return [
        f"{t.month(period)}: {show(each)}" for period, each in zip(periods, np.ravel(heights), strict=True)
    ]

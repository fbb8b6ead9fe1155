"""Draw the ranges of past forecasts with what came, and the range for next month."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from wearout.reports.addresses import of_figure
from wearout.reports.charts.axes import highest, linear_axis, month_axis
from wearout.reports.charts.plot import Chart, Plot
from wearout.reports.context import ReportContext
from wearout.reports.palette import ALERT, INK
from wearout.reports.rows import BacktestRow
from wearout.reports.wording.planning.plan_terms import quantity_name

_FIGURES = {"downtime_hours": "unplanned_hours", "failures": "failures", "cost": "cost"}


def draw_forecasts(
    context: ReportContext, quantity: str, months: pd.DataFrame, show: Callable[[float], str]
) -> Chart:
    """Draw `months`: rows of `backtest`, and last the forecast, which has no `actual` yet."""
    t, palette = context.t, context.palette
    periods = pd.period_range(months["period"].iloc[0], months["period"].iloc[-1], freq="M").astype(str)
    at = periods.get_indexer(months["period"])
    lower, upper, actual = (months[name].to_numpy(float) for name in ("lower", "upper", "actual"))
    y = linear_axis(t, highest(upper, actual), is_whole=highest(upper, actual) > 1)
    plot = Plot(month_axis(t, periods), y, height=145)
    width = 0.6 * plot.unit_width
    plot.bars(at[:-1], upper[:-1], width, palette.muted, lower[:-1], t("90% range"))
    plot.bars(at[-1:], upper[-1:], width, palette.accent, lower[-1:], t("Next month"))
    is_within = months["is_within"].eq(True).to_numpy()
    plot.dots(at[is_within], actual[is_within], INK, key=t("What came"))
    plot.dots(at[~is_within], actual[~is_within], ALERT, 3, is_ring=True, key=t("Outside"))

    def tip(row: BacktestRow) -> str:
        limits = t.between(show(row.lower), show(row.upper))
        said = t("{month}: forecast {range}", month=t.month(row.period), range=limits)
        if pd.isna(row.actual):
            return said
        return t("{forecast}; it was {actual}", forecast=said, actual=show(row.actual))

    behind = [
        of_figure(_FIGURES.get(quantity, "events"), (each, each), kind="failure") for each in months["period"]
    ]
    heights = np.where(np.isnan(actual), months["expected"], actual)
    plot.tooltips(at, heights, map(tip, BacktestRow.each(months)), [*behind[:-1], ""])
    return plot.chart(quantity_name(t, quantity))

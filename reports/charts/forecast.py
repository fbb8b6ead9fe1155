"""Past forecasts and the next one in, each month's range with what came out."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from wearout.reports.charts.axes import highest, linear_axis, month_axis
from wearout.reports.charts.plot import Chart, Plot
from wearout.reports.context import ReportContext, Row
from wearout.reports.palette import ALERT, INK


def draw_forecasts(
    context: ReportContext, title: str, months: pd.DataFrame, show: Callable[[float], str]
) -> Chart:
    """`months` are rows of `backtest`, and last the forecast, which has no `actual` yet."""
    t, palette = context.t, context.palette
    periods = [
        str(each) for each in pd.period_range(months["period"].iloc[0], months["period"].iloc[-1], freq="M")
    ]
    at = pd.Index(periods).get_indexer(months["period"])
    lower, upper, actual = (months[name].to_numpy(float) for name in ("lower", "upper", "actual"))
    y = linear_axis(t, highest(upper, actual), is_whole=highest(upper, actual) > 1)
    plot = Plot(month_axis(t, periods), y, height=145)
    width = 0.6 * (plot.right - plot.left) / (plot.x.high - plot.x.low)
    plot.bars(at[:-1], upper[:-1], width, palette.muted, lower[:-1], t("90% range"))
    plot.bars(at[-1:], upper[-1:], width, palette.accent, lower[-1:], t("Next month"))
    is_within = months["is_within"].eq(True).to_numpy()
    plot.dots(at[is_within], actual[is_within], INK, key=t("What came"))
    plot.dots(at[~is_within], actual[~is_within], ALERT, 3, "ring", t("Outside"))

    def tip(row: Row) -> str:
        said = t(
            "{month}: forecast {range}",
            month=t.month(row.period),
            range=t.between(show(row.lower), show(row.upper)),
        )
        return (
            said
            if pd.isna(row.actual)
            else t("{forecast}; it was {actual}", forecast=said, actual=show(row.actual))
        )

    plot.tips(at, np.where(np.isnan(actual), months["expected"], actual), map(tip, months.itertuples()))
    return plot.chart(title)

"""An item's stops in, a line of dates with a stem for each out."""

import numpy as np
import pandas as pd

from wearout.reports.charts.axes import Axis, day_axis, highest, linear_axis
from wearout.reports.charts.plot import WHOLE, Chart, Plot
from wearout.reports.context import ReportContext
from wearout.reports.palette import INK
from wearout.transforms.core.localtime import to_timestamps

_MOST_MONTHS, _MOST_STOPS = 60, 300


def draw_timeline(context: ReportContext, stops: pd.DataFrame) -> Chart | None:
    t, palette, window = context.t, context.palette, context.window
    edges = np.array([window.since(_MOST_MONTHS), window.cutoff], float)
    first, last = to_timestamps(edges, window.timezone).tz_localize(None)
    stops = stops.assign(at=stops["started_at"].dt.tz_localize(None))
    stops = stops[(stops["at"] >= first) & (stops["kind"] != "idle")].sort_values("at", kind="stable")
    if stops.empty:
        return None
    title = t("When it stopped")
    if len(stops) > _MOST_STOPS:
        stops, title = stops.tail(_MOST_STOPS), t("Its last {n} stops", n=_MOST_STOPS)
        first = stops["at"].iloc[0].normalize()
    days = ((stops["at"] - first) / pd.Timedelta(days=1)).to_numpy(float)
    hours = stops["length_hours"].fillna(stops["owned_hours"]).to_numpy(float) * context.has_hours
    has_hours, is_failure = bool(hours.any()), (stops["kind"] == "failure").to_numpy()
    y = linear_axis(t, highest(hours), t("Hours down"), steps=2) if has_hours else Axis(-1, 1)
    plot = Plot(day_axis(t, first, last), y, WHOLE, 118 if has_hours else 58)
    plot.bars(days, hours, 1, palette.muted)
    radius = 2.6 if len(stops) < 80 else 1.8
    plot.dots(days[~is_failure], hours[~is_failure], INK, radius, "ring", t("Planned work"))
    plot.dots(
        days[is_failure], hours[is_failure], palette.accent, radius, key=t("Failure") * (not is_failure.all())
    )
    tips = (
        " \u00b7 ".join(
            filter(None, [t.day(row.at, "d MMM y"), t.hours(length) * bool(length), row.mode[:120]])
        )
        for row, length in zip(stops.itertuples(), hours, strict=True)
    )
    plot.tips(days, hours, tips)
    return plot.chart(title)

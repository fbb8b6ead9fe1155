"""Draw an item's stops along a line of dates, each with a stem as tall as its hours."""

from functools import partial

import numpy as np
import pandas as pd

from wearout.reports.addresses import of_event
from wearout.reports.charts.axes import Axis, day_axis, highest_usual, linear_axis
from wearout.reports.charts.plot import Chart, Plot, at_both_widths
from wearout.reports.context import ReportContext
from wearout.reports.palette import INK
from wearout.reports.rows import Item, StopRow
from wearout.transforms.core.localtime import to_timestamps

_MOST_MONTHS, _MOST_STOPS = 60, 300


def draw_timeline(context: ReportContext, item: Item) -> Chart | None:
    t, window, stops = context.t, context.window, context.tables.of_item("stops", item)
    edges = np.array([window.since(_MOST_MONTHS), window.cutoff], float)
    first, last = to_timestamps(edges, window.timezone).tz_localize(None)
    stops = stops.assign(started_at=stops["started_at"].dt.tz_localize(None))
    stops = stops[(stops["started_at"] >= first) & (stops["kind"] != "idle")].sort_values(
        "started_at", kind="stable"
    )
    if stops.empty:
        return None
    title = t("When it stopped")
    if len(stops) > _MOST_STOPS:
        stops, title = stops.tail(_MOST_STOPS), t("Its last {n} stops", n=_MOST_STOPS)
        first = stops["started_at"].iloc[0].normalize()
    events = context.tables.of_item("events", item)
    stops = stops.assign(event=stops["event_id"].map(pd.Series(events.index, events["event_id"])))
    return at_both_widths(partial(_draw, context, stops, title, first, last))


def _draw(
    context: ReportContext,
    stops: pd.DataFrame,
    title: str,
    first: pd.Timestamp,
    last: pd.Timestamp,
    width: float,
) -> Chart:
    t, palette = context.t, context.palette
    days = ((stops["started_at"] - first) / pd.Timedelta(days=1)).to_numpy(float)
    hours = stops["length_hours"].fillna(stops["owned_hours"]).to_numpy(float)
    if not context.tables.has_hours:
        hours = np.zeros(len(stops))
    has_hours, is_failure = bool(hours.any()), (stops["kind"] == "failure").to_numpy()
    y = linear_axis(t, highest_usual(hours), t("Hours down"), steps=2) if has_hours else Axis(-1, 1)
    plot = Plot(day_axis(t, first, last), y, width, 98 if has_hours else 52)
    plot.bars(days, hours, 1, palette.muted)
    radius = 2.6 if len(stops) < 80 else 1.8
    is_over = hours > y.high * (1 + 1e-9)
    plot.overshoots(days[is_over], map(t.hours, hours[is_over]), palette.accent)
    heights = np.where(is_over, np.nan, hours)
    plot.dots(days[~is_failure], heights[~is_failure], INK, radius, is_ring=True, key=t("Planned work"))
    key = "" if is_failure.all() else t("Failure")
    plot.dots(days[is_failure], heights[is_failure], palette.accent, radius, key=key)

    def tip(stop: StopRow, length: float) -> str:
        facts = [t.short_day(stop.started_at), t.hours(length) if length else "", stop.mode[:120]]
        return " \u00b7 ".join(filter(None, facts))

    plot.tooltips(days, hours, map(tip, StopRow.each(stops), hours), map(of_event, stops["event"]))
    return plot.chart(title)

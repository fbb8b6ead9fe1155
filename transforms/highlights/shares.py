"""Gives each event its share of the monthly figures, so that any selection of events adds up to them."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from wearout.transforms.core.arrays import Ints
from wearout.transforms.history.clock import Clock
from wearout.transforms.history.spans import Spans
from wearout.transforms.history.stops import delays_of, leading_events
from wearout.transforms.history.timeline import Timeline
from wearout.transforms.ingest.window import Window
from wearout.transforms.settings.site import Calendar
from wearout.transforms.tables.codes import Kind
from wearout.transforms.tables.schema import Tables


class Shares(NamedTuple):
    """An `event` is a position in the table `events`, and a `month` one in `Window.months`."""

    events: pd.DataFrame
    """For each event: the `month` in which it began, or -1; the first event of its stop, `leader`; and
    `repair_seconds`, its part in MTTR."""
    seconds: pd.DataFrame
    """The `seconds` that belong to an `event` in a `month`, where there are any."""


def event_shares(tables: Tables, window: Window, calendar: Calendar) -> Shares:
    """A stop's time goes to its first event. Time that two events cover goes to the earlier."""
    timeline = Timeline.from_tables(tables, window, calendar)
    rows, stops, clock = timeline.rows, timeline.stops, timeline.clock
    failures = stops[stops["kind"] == Kind.FAILURE]
    events = pd.DataFrame(
        {
            "month": np.searchsorted(window.edges, rows["logged_start"].to_numpy(), side="right") - 1,
            "leader": leading_events(rows, clock.calendar),
            "repair_seconds": failures["length"]
            .set_axis(failures["event"])
            .reindex(rows["event"])
            .to_numpy(),
        }
    )
    of_stops = _split_at_months(stops, clock.owned, clock, window)
    of_stops["seconds"] = of_stops["until"] - of_stops["since"]
    seconds = pd.concat([of_stops, _of_delays(timeline)])[["event", "month", "seconds"]]
    return Shares(events, seconds[seconds["seconds"] > 0].sort_values(["event", "month"], ignore_index=True))


def _of_delays(timeline: Timeline) -> pd.DataFrame:
    """A delay has only the time that no stop, and no earlier delay, has."""
    clock = timeline.clock
    delays = delays_of(timeline.rows, clock.calendar).sort_values(["asset", "start"], kind="stable")
    asset = delays["asset"].to_numpy()
    spans = Spans.without_overlaps(
        *(clock.scheduled(asset, delays[side].to_numpy()) for side in ("start", "end"))
    )
    pieces = _split_at_months(delays, spans, clock, timeline.window)
    since, until = pieces["since"].to_numpy(), pieces["until"].to_numpy()
    return pieces.assign(seconds=until - since - (clock.owned.before(until) - clock.owned.before(since)))


def _split_at_months(rows: pd.DataFrame, spans: Spans, clock: Clock, window: Window) -> pd.DataFrame:
    """Cut each row's span into a piece for each month, from `since` to `until` on the scheduled axis."""
    edges = window.edges

    def month_of(side: str) -> Ints:
        return (np.searchsorted(edges, rows[side].to_numpy(), side="right") - 1).clip(0, len(edges) - 2)

    first = month_of("start")
    months = np.where(spans.ends > spans.starts, month_of("end") - first + 1, 0)
    row = np.repeat(np.arange(len(rows)), months)
    month = first[row] + np.arange(len(row)) - np.repeat(np.cumsum(months) - months, months)
    asset = rows["asset"].to_numpy()[row]
    begins, ends = clock.scheduled(asset, edges[month]), clock.scheduled(asset, edges[month + 1])
    return pd.DataFrame(
        {
            "event": rows["event"].to_numpy()[row],
            "month": month,
            "since": np.clip(spans.starts[row], begins, ends),
            "until": np.clip(spans.ends[row], begins, ends),
        }
    )

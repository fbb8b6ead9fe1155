"""Traces one month's figures back to the events that make them."""

import numpy as np
import pandas as pd

from wearout.transforms.core.localtime import HOUR, month_number
from wearout.transforms.history.stops import leading_events
from wearout.transforms.history.timeline import Timeline
from wearout.transforms.ingest.window import Window
from wearout.transforms.settings.site import Settings
from wearout.transforms.tables.codes import STOP_KINDS, Kind
from wearout.transforms.tables.schema import Tables


def trace_month(tables: Tables, window: Window, settings: Settings, period: str) -> pd.DataFrame:
    """The events of every stop that touches the month. A stop's figures stand beside its first event.

    `hours` are those that it owns in the month, `is_counted` says that it began there, and `repair_hours` is
    its part in MTTR. `joins` is the first event of the stop, for the others.
    """
    events = tables["events"]
    timeline = Timeline.from_tables(tables, window, settings.calendar)
    stops, clock = timeline.stops, timeline.clock
    month = month_number(period) - window.months[0]
    begins, ends = window.edges[month : month + 2]
    first = clock.scheduled(stops["asset"].to_numpy(), np.full(len(stops), begins))
    last = clock.scheduled(stops["asset"].to_numpy(), np.full(len(stops), ends))
    seconds = np.clip(clock.owned.ends, first, last) - np.clip(clock.owned.starts, first, last)
    is_counted = stops["logged_start"].between(begins, ends, inclusive="left")
    by_stop = pd.DataFrame(
        {
            "hours": seconds / HOUR,
            "is_counted": is_counted,
            "repair_hours": (stops["length"] / HOUR).where(is_counted & (stops["kind"] == Kind.FAILURE)),
            "touches": is_counted | ((stops["start"] < ends) & (stops["end"] > begins)),
        }
    ).set_axis(stops["event"])

    leader = leading_events(timeline.rows, clock.calendar)
    traced = events.join(by_stop.drop(columns="touches"))
    traced["is_counted"] = traced["is_counted"].eq(True)
    traced["joins"] = events["event_id"].take(leader).set_axis(events.index).where(leader != events.index, "")
    traced["began_here"] = timeline.rows["logged_start"].between(begins, ends, inclusive="left")
    # Delays and work are no stops, but have their costs, and delays take running time.
    rows = timeline.rows
    is_under_way = traced["began_here"] | ((rows["start"] < ends) & (rows["end"] > begins))
    is_in_stop = by_stop["touches"].reindex(leader, fill_value=False).to_numpy()
    return traced[is_in_stop | (~rows["kind"].isin(STOP_KINDS) & is_under_way)]

"""Events in, what each adds to one month's figures out."""

import numpy as np
import pandas as pd

from wearout.transforms.core.localtime import HOUR, month_number
from wearout.transforms.history.calendar import scheduled_time
from wearout.transforms.history.fleet import Fleet
from wearout.transforms.history.measure import stops_and_clock
from wearout.transforms.history.stops import leading_events, numbered
from wearout.transforms.ingest.window import Window
from wearout.transforms.settings.site import Settings
from wearout.transforms.tables.schema import Tables


def trace_month(tables: Tables, window: Window, settings: Settings, period: str) -> pd.DataFrame:
    """The events of every stop that touches the month. A stop's figures stand beside its first event.

    `hours` are those that it owns in the month, `is_counted` says that it began there, and `repair_hours` is
    its part in MTTR. `joins` is the first event of the stop, for the others.
    """
    events = tables["events"]
    fleet, calendar = (
        Fleet.of(events, tables["given_lives"], tables["register"], window),
        scheduled_time(settings.calendar, window),
    )
    rows = numbered(events, fleet, window)
    stops, clock = stops_and_clock(rows, fleet, calendar, tables["readings"], window)
    at = month_number(period) - window.months[0]
    begins, ends = window.edges[at : at + 2]
    first, last = (
        clock.scheduled(stops["asset"].to_numpy(), np.full(len(stops), edge)) for edge in (begins, ends)
    )
    is_counted = stops["began"].between(begins, ends, inclusive="left")
    by_stop = pd.DataFrame(
        {
            "hours": (np.clip(clock.owned.ends, first, last) - np.clip(clock.owned.starts, first, last))
            / HOUR,
            "is_counted": is_counted,
            "repair_hours": (stops["length"] / HOUR).where(is_counted & (stops["kind"] == "failure")),
            "touches": is_counted | ((stops["start"] < ends) & (stops["end"] > begins)),
        }
    ).set_axis(stops["event"])
    leader = leading_events(rows, calendar)
    traced = events.join(by_stop.drop(columns="touches")).assign(
        joins=events["event_id"].take(leader).set_axis(events.index).where(leader != events.index, ""),
        began_here=rows["began"].between(begins, ends, inclusive="left"),
    )
    return traced.assign(is_counted=traced["is_counted"].eq(True))[
        by_stop["touches"].reindex(leader).to_numpy()
    ]

"""The events as a reader meets them: each with its share of the figures, and its place in the logs."""

from functools import cached_property

import numpy as np
import pandas as pd

from wearout.reports.rows import Item
from wearout.reports.tables import ReportTables
from wearout.transforms.core.localtime import HOUR
from wearout.transforms.highlights.shares import Shares, event_shares
from wearout.transforms.ingest.window import Window
from wearout.transforms.insights.facets import places_among
from wearout.transforms.settings.site import Calendar
from wearout.transforms.tables.codes import Kind

PLACE = ["source", "sheet", "row_number"]


class Orders:
    """Each frame's index is the position in the table `events`."""

    def __init__(self, tables: ReportTables, window: Window, calendar: Calendar) -> None:
        self._tables, self._window, self._calendar = tables, window, calendar

    @cached_property
    def shares(self) -> Shares:
        return event_shares(self._tables, self._window, self._calendar)

    def placed(self, events: pd.DataFrame) -> pd.DataFrame:
        """Add the file, sheet and row from which each event was read."""
        ledger = self._tables["ledger"]
        read = ledger[ledger["status"].isin(["used", "repaired"]) & ledger["event_id"].notna()]
        places = (
            read[PLACE].reset_index(drop=True).reindex(places_among(events["event_id"], read["event_id"]))
        )
        return events.join(places.astype({"row_number": "Int64"}).set_axis(events.index))

    @cached_property
    def of_month(self) -> pd.DataFrame:
        """An `Order` for each event that began in the month or has hours in it, in order of time."""
        month, (events, seconds) = len(self._window.months) - 1, self.shares
        hours = seconds[seconds["month"] == month].set_index("event")["seconds"] / HOUR
        chosen = np.union1d(np.flatnonzero(events["month"] == month), hours.index).astype(np.int64)
        rows, began_here = self._tables["events"].take(chosen), events["month"].take(chosen) == month
        is_first = events["leader"].take(chosen) == chosen
        return self.placed(rows).assign(
            hours=hours.reindex(chosen, fill_value=0.0) if self._tables.has_hours else np.nan,
            cost=rows["cost"].where(began_here),
            is_counted=began_here & is_first & (rows["kind"] == Kind.FAILURE),
        )

    def latest_of(self, item: Item, most: int) -> pd.DataFrame:
        """An `Order` for each of the item's latest events, newest first, with the hours that were logged.

        Routine work and delays would crowd out its faults, so they are given only where it has none.
        """
        rows = self._tables.of_item("events", item)
        telling = rows[rows["kind"].isin([Kind.FAILURE, Kind.WORK, Kind.REPLACEMENT])]
        rows = (telling if len(telling) else rows[rows["kind"] != Kind.IDLE]).tail(most)[::-1]
        return rows.assign(hours=rows["downtime_hours"] if self._tables.has_hours else np.nan)

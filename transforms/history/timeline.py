"""Merges a site's events into stops and sets the clock by them. Every counted figure starts here."""

from typing import Self

import pandas as pd

from wearout.transforms.history.calendar import scheduled_time
from wearout.transforms.history.clock import Clock
from wearout.transforms.history.fleet import Fleet
from wearout.transforms.history.spans import Spans
from wearout.transforms.history.stops import delays_of, encode_events, merge_into_stops
from wearout.transforms.ingest.window import Window
from wearout.transforms.settings.site import Calendar
from wearout.transforms.tables.schema import Tables


class Timeline:
    """`rows` are as `encode_events` gives them, and `stops` as `merge_into_stops` does."""

    def __init__(
        self, rows: pd.DataFrame, fleet: Fleet, calendar: Spans, readings: pd.DataFrame, window: Window
    ) -> None:
        self.rows = rows
        self.fleet = fleet
        self.window = window
        self.stops = merge_into_stops(rows, calendar, window)
        self.clock = Clock(fleet, calendar, self.stops, delays_of(rows, calendar), readings, window)
        self._readings = readings

    @classmethod
    def from_tables(cls, tables: Tables, window: Window, calendar: Calendar) -> Self:
        fleet = Fleet.of(tables["events"], tables["given_lives"], tables["register"], window)
        rows = encode_events(tables["events"], fleet, window)
        return cls(rows, fleet, scheduled_time(calendar, window), tables["readings"], window)

    def without(self, events: pd.Index) -> "Timeline":
        """The timeline as it would be had those events not been logged."""
        rows = self.rows.drop(index=events)
        return Timeline(rows, self.fleet, self.clock.calendar, self._readings, self.window)

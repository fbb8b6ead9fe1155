"""Go through the log month by month, knowing in each only what a run for that month would have known."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from wearout.transforms.core.arrays import Bools, Floats, Ints
from wearout.transforms.core.localtime import DAY, HOUR, month_number, to_seconds
from wearout.transforms.history.findings import DORMANT_DAYS, DORMANT_ROWS
from wearout.transforms.history.fleet import item_numbers
from wearout.transforms.ingest.window import Window
from wearout.transforms.plan.items import Items
from wearout.transforms.tables.codes import PLANNED_KINDS, Kind
from wearout.transforms.tables.schema import ITEM_NAMES, Tables


class Month(NamedTuple):
    """One month, by item, as it looked at its end."""

    calendar_hours: float
    exposure: Floats
    """The scheduled hours in which the item was installed."""
    failures: Floats
    hours: Floats
    """Of the failures that ended in this month. One that is still open has no length yet."""
    squares: Floats
    """Of the hours of each of those."""
    is_known: Bools
    """The log so far, or `items.csv`, names it."""
    has_begun: Bools
    """Its asset has had an event."""
    has_event: Bools
    """Its asset had one in this month."""
    was_dormant: Bools
    """Its asset was dormant until its first event."""
    is_dormant: Bools
    """Its asset has been dormant since its last."""


class MonthlyHistory:
    """Iterating gives each `Month`, oldest first."""

    def __init__(
        self, tables: Tables, stops: pd.DataFrame, items: Items, window: Window, finds_dormant: bool
    ) -> None:
        self.months, self._edges = window.months, window.edges
        self.calendar_hours = np.diff(self._edges) / HOUR
        self.asset_of_item, self._assets = items.names["asset"].factorize()
        self.component_of_item = items.names["component"].factorize()[0]
        self._installed, self._retired = to_seconds(items.installed_at), to_seconds(items.retired_at)

        site = tables["site_kpis"][tables["site_kpis"]["window"] == "month"]
        site_hours = site["unplanned_hours"].set_axis([month_number(each) for each in site["period"]])
        self.site_hours: Floats = site_hours.reindex(self.months).to_numpy(float)
        """By month, as in `kpis`; NaN where the log has no durations."""
        self._scheduled = self._scheduled_hours(tables["kpis"])
        self._silences = _Silences(tables, self._assets, self._edges, finds_dormant)
        self._known_from, self._asset_known_from, self._parts_from = self._first_mentions(
            tables, stops, items
        )

        failed = stops[(stops["kind"] == Kind.FAILURE).to_numpy(bool)]
        item, began = failed["item"].to_numpy(), to_seconds(failed["started_at"])
        ended, hours = to_seconds(failed["ended_at"]), failed["owned_hours"].to_numpy(float)
        has_ended = ~np.isnan(ended) & (began >= self._edges[0])
        self._starts = _ByMonth(_month_of(began, self._edges), item)
        # A stop that ends at midnight has ended by that cut-off.
        end_month = np.searchsorted(self._edges[1:], np.maximum(ended, began + 1)[has_ended])
        self._ends = _ByMonth(end_month, item[has_ended], hours[has_ended])

    def __iter__(self) -> Iterator[Month]:
        asset, count = self.asset_of_item, len(self.asset_of_item)
        for at, (begins, ends) in enumerate(pairwise(self._edges)):
            (failed,), (ended, hours) = self._starts[at], self._ends[at]
            is_there = ~(self._installed >= ends) & ~(self._retired <= begins)
            is_bare = (self._asset_known_from <= at) & (at < self._parts_from)
            yield Month(
                self.calendar_hours[at],
                self._scheduled[at, asset] * is_there,
                np.bincount(failed, minlength=count).astype(float),
                np.bincount(ended, hours, count).astype(float),
                np.bincount(ended, hours**2, count).astype(float),
                (self._known_from <= at) | is_bare,
                *(flags[asset] for flags in self._silences.at(at)),
            )

    def _scheduled_hours(self, kpis: pd.DataFrame) -> Floats:
        hours = np.zeros((len(self.months), len(self._assets)))
        month, periods = kpis["period"].factorize()
        month = np.array([month_number(each) for each in periods], np.int64)[month] - self.months[0]
        hours[month, self._assets.get_indexer(kpis["asset"])] = kpis["scheduled_hours"]
        return hours

    def _first_mentions(self, tables: Tables, stops: pd.DataFrame, items: Items) -> tuple[Floats, ...]:
        """Give, by item, the month in which it is named, and those in which its asset and any part are.

        The second is for a whole asset only: until something on it stops, an asset is itself an item.
        """
        named = np.full(len(items), np.inf)
        down = stops[stops["kind"].isin([Kind.FAILURE, *PLANNED_KINDS]).to_numpy(bool)]
        first = down.groupby("item")["started_at"].min()
        named[first.index] = _month_of(to_seconds(first), self._edges)
        register = tables["register"][ITEM_NAMES]
        for listed in (register[register["component"] != ""], tables["given_lives"][ITEM_NAMES]):
            named[np.setdiff1d(item_numbers(listed, items.names), -1)] = -1
        asset_named = np.where(self._assets.isin(register["asset"]), -1, self._silences.first_month)
        any_named = pd.Series(named).groupby(self.asset_of_item).transform("min").to_numpy()
        is_whole = (items.names["component"] == "").to_numpy()
        return named, np.where(is_whole, asset_named[self.asset_of_item], np.inf), any_named


class _ByMonth:
    """Columns whose rows can be had a month at a time."""

    def __init__(self, month: Ints, *columns: np.ndarray) -> None:
        order = np.argsort(month, kind="stable")
        self._month, self._columns = month[order], [each[order] for each in columns]

    def __getitem__(self, month: int) -> list[np.ndarray]:
        rows = slice(*np.searchsorted(self._month, [month, month + 1]))
        return [each[rows] for each in self._columns]


class _Silences:
    """Which assets the finding `dormant` would have named at the end of each month."""

    def __init__(self, tables: Tables, assets: pd.Index, edges: Ints, finds_dormant: bool) -> None:
        events, readings, self._edges = tables["events"], tables["readings"], edges
        start, end = to_seconds(events["started_at"]), to_seconds(events["ended_at"])
        is_open = np.isnan(end) & events["downtime_hours"].notna().to_numpy()
        end = np.where(events["kind"] == Kind.WORK, start, np.where(is_open, np.inf, np.fmax(end, start)))
        codes, names = events["asset"].factorize()
        asset = assets.get_indexer(names)[codes]
        order = np.lexsort((start, asset))
        asset, start, end = asset[order], start[order], end[order]
        is_first = np.diff(asset, prepend=-1) > 0
        gap = np.where(is_first, 0, np.diff(start, prepend=0))

        shape = (len(edges) - 1, len(assets))
        cell = np.ravel_multi_index((np.maximum(_month_of(start, edges), 0), asset), shape)
        self._rows = np.bincount(cell, minlength=shape[0] * shape[1]).reshape(shape)
        self._is_judged = (self._rows.cumsum(axis=0) >= DORMANT_ROWS) & finds_dormant
        self._longest_gap, self._last = (_largest_so_far(cell, each, shape) for each in (gap, end))
        self._first = np.full(len(assets), np.inf)
        self._first[asset[is_first]] = start[is_first]
        self.first_month = np.where(np.isinf(self._first), np.inf, _month_of(self._first, edges))

        second_readings = readings[readings.groupby("asset").cumcount() == 1].set_index("asset")["read_at"]
        self._is_judged &= ~(to_seconds(second_readings.reindex(assets)) < edges[1:, None])
        register = tables["register"]
        whole = register[register["component"] == ""].set_index("asset").reindex(assets)
        self._since = np.fmax(to_seconds(whole["installed_at"]), edges[0])
        self._retired = to_seconds(whole["retired_at"])

    def at(self, month: int) -> tuple[Bools, Bools, Bools, Bools]:
        """Give the last four fields of `Month`, by asset."""
        limit = np.maximum(DORMANT_DAYS * DAY, 2 * self._longest_gap[month])
        until = np.fmin(self._retired, self._edges[month + 1])
        return (
            self.first_month <= month,
            self._rows[month] > 0,
            self._is_judged[month] & (self._first - self._since > limit),
            self._is_judged[month] & (until - self._last[month] > limit),
        )


def _month_of(instants: Floats, edges: Ints) -> Ints:
    """Number the months from 0. What comes before the first is -1."""
    return np.searchsorted(edges[:-1], instants, side="right") - 1


def _largest_so_far(cell: Ints, values: Floats, shape: tuple[int, int]) -> Floats:
    largest = np.full(shape[0] * shape[1], -np.inf)
    np.maximum.at(largest, cell, values)
    return np.maximum.accumulate(largest.reshape(shape), axis=0)

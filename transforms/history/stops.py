"""Merges events into stops. The failure rows of an item that overlap or touch are one failure."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from wearout.transforms.core.arrays import Bools, Ints, sort_order
from wearout.transforms.core.localtime import DAY, to_seconds
from wearout.transforms.history.fleet import Fleet
from wearout.transforms.history.spans import Spans, latest_end_before
from wearout.transforms.ingest.window import Window
from wearout.transforms.tables.codes import STOP_KINDS, Kind

LANE = 2**35
"""Over a thousand years of seconds. Adding `number * LANE` to a time gives each asset or item its own
stretch of one axis, so that one sort and one running maximum serve them all."""

_HALF_HOUR = 1800


def encode_events(events: pd.DataFrame, fleet: Fleet, window: Window) -> pd.DataFrame:
    """The events with names as numbers and times as seconds. A row with no length ends where it starts.

    `logged_start` decides the month. `start` will differ from it for short stops that have only a date.
    """
    start, logged_end = to_seconds(events["started_at"]), to_seconds(events["ended_at"])
    is_open = np.isnan(logged_end) & events["downtime_hours"].notna().to_numpy()
    logged_end = np.where(events["kind"] == Kind.WORK, np.nan, logged_end)
    asset = fleet.asset_numbers(events)
    return pd.DataFrame(
        {
            "event": np.arange(len(events)),
            "asset": asset,
            "item": fleet.item_numbers(events, asset),
            "kind": pd.Categorical(events["kind"]),
            "mode": pd.Categorical(events["mode"]),
            "logged_start": start.astype(np.int64),
            "start": start.astype(np.int64),
            "end": np.where(is_open, window.cutoff + 1, np.fmax(logged_end, start)).astype(np.int64),
            "has_length": is_open | ~np.isnan(logged_end),
            "is_date_only": events["is_date_only"].to_numpy(bool),
            "cost": events["cost"].to_numpy(float),
            "joins_if_cut": window.joins_cut_stops,
        },
        copy=False,
    )


def merge_into_stops(rows: pd.DataFrame, calendar: Spans, window: Window) -> pd.DataFrame:
    """The stops, in the order in which they own an asset's hours: the earlier, the longer, then by component.

    Each has the columns of its first row. `elapsed` is its scheduled seconds within the window, and `length`
    is the same where the whole stop lies in the window.
    """
    rows = _place_date_only_stops(rows, calendar)
    is_failure = (rows["kind"] == Kind.FAILURE).to_numpy()
    order, firsts = _group_overlaps(rows, is_failure)
    # Every other row of a stop is one by itself.
    others = np.flatnonzero(~is_failure & rows["kind"].isin(STOP_KINDS).to_numpy())
    merged = _merge_groups(
        rows, np.append(order, others), np.append(firsts, len(order) + np.arange(len(others)))
    )
    first = merged.pop("first")
    asset, item, start = (rows[name].to_numpy()[first] for name in ("asset", "item", "start"))
    order = sort_order(asset * LANE + start, start - merged["end"], item, first)
    stops = rows.drop(columns=["end", "has_length", "cost"]).take(first[order]).reset_index(drop=True)
    stops = stops.assign(**{name: values[order] for name, values in merged.items()})

    start, end = stops["start"].to_numpy(), stops["end"].to_numpy()
    is_whole = stops["has_length"] & (start >= window.start) & (end <= window.cutoff)
    stops["elapsed"] = calendar.before(end) - calendar.before(start)
    stops["length"] = stops["elapsed"].where(is_whole).astype(float)
    return stops


def delays_of(rows: pd.DataFrame, calendar: Spans) -> pd.DataFrame:
    """The rows that are delays, with those that have only a date placed as stops are."""
    is_delay = rows["kind"] == Kind.DELAY
    return (_place_date_only_stops(rows, calendar) if is_delay.any() else rows)[is_delay]


def _place_date_only_stops(rows: pd.DataFrame, calendar: Spans) -> pd.DataFrame:
    """Short stops that have only a date follow one another from the day's first scheduled second."""
    if not rows["is_date_only"].any():
        return rows
    length = rows["end"] - rows["start"]
    short = rows.assign(length=length)[rows["is_date_only"] & (length > 0) & (length < DAY)]
    if short.empty:
        return rows
    short = short.assign(is_delay=short["kind"] == Kind.DELAY)
    short = short.sort_values(["is_delay", "length", "item", "event"], ascending=[True, False, True, True])
    midnight = calendar.before(short["start"].to_numpy())
    finish = midnight + short.groupby(["asset", "start"])["length"].cumsum().to_numpy()
    rows = rows.copy()
    rows.loc[short.index, "start"] = calendar.time_at(finish - short["length"].to_numpy(), is_start=True)
    rows.loc[short.index, "end"] = calendar.time_at(finish, is_start=False)
    return rows


def leading_events(rows: pd.DataFrame, calendar: Spans) -> Ints:
    """For each event, the first event of its stop."""
    order, firsts = _group_overlaps(
        _place_date_only_stops(rows, calendar), (rows["kind"] == Kind.FAILURE).to_numpy()
    )
    members, leaders = rows["event"].to_numpy()[order], rows["event"].to_numpy().copy()
    leaders[members] = np.repeat(members[firsts], np.diff(firsts, append=len(order)))
    return leaders


def _group_overlaps(rows: pd.DataFrame, is_failure: Bools) -> tuple[Ints, Ints]:
    """The failure rows in order of item and start, and the places in that order where a new stop begins."""
    item, start, end, is_date_only = (
        rows[name].to_numpy()[is_failure] for name in ("item", "start", "end", "is_date_only")
    )
    start, end = item * LANE + start, item * LANE + end
    # Among rows that start together the longest leads, but a date-only row of no length overlaps nothing.
    order = sort_order(start, np.where(is_date_only & (end == start), -LANE, start - end))
    start, end, is_date_only = start[order], end[order], is_date_only[order]
    gap = start - latest_end_before(np.where(is_date_only, -LANE, end))
    # A stop that is cut at midnight or at a change of shift may end at 23:59 and go on at 00:00.
    is_cut = (gap > 0) & (gap <= 60) & rows["joins_if_cut"].all()
    resumed = start[is_cut] % LANE
    is_cut[is_cut] = (resumed % _HALF_HOUR == 0) | ((resumed - gap[is_cut]) % _HALF_HOUR == 0)
    touches = ((gap == 0) | is_cut) & ~is_date_only
    return np.flatnonzero(is_failure)[order], np.flatnonzero((start >= latest_end_before(end)) & ~touches)


def _merge_groups(rows: pd.DataFrame, order: Ints, firsts: Ints) -> dict[str, NDArray[Any]]:
    """Merge each run of `order` that begins at one of `firsts` into one stop."""
    end, has_length, cost = (rows[name].to_numpy()[order] for name in ("end", "has_length", "cost"))
    has_cost = ~np.isnan(cost)
    total = np.add.reduceat(np.where(has_cost, cost, 0), firsts)
    return {
        "first": order[firsts],
        "end": np.maximum.reduceat(end, firsts),
        "has_length": np.logical_or.reduceat(has_length, firsts),
        "cost": np.where(np.logical_or.reduceat(has_cost, firsts), total, np.nan),
        "rows": np.diff(firsts, append=len(order)),
    }

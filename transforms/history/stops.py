"""Events in, stops out: the failure rows of an item that overlap or touch are one failure."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from wearout.transforms.core.arrays import Bools, Ints, sort_order
from wearout.transforms.core.localtime import DAY, to_seconds
from wearout.transforms.history.fleet import Fleet
from wearout.transforms.history.spans import Spans, reach_before
from wearout.transforms.ingest.window import Window

LANE = 2**35
"""Over a thousand years of seconds. Adding `number * LANE` to a time gives each asset or item its own
stretch of one axis, so that one sort and one running maximum serve them all."""


def numbered(events: pd.DataFrame, fleet: Fleet, window: Window) -> pd.DataFrame:
    """The events as numbers. A row with no length ends where it starts."""
    start, logged_end = to_seconds(events["started_at"]), to_seconds(events["ended_at"])
    is_open = np.isnan(logged_end) & events["downtime_hours"].notna().to_numpy()
    asset, (kind, kinds) = fleet.asset_numbers(events), pd.factorize(events["kind"])
    return pd.DataFrame(
        {
            "event": np.arange(len(events)),
            "asset": asset,
            "item": fleet.item_numbers(events, asset),
            "kind": pd.Categorical.from_codes(kind, kinds),
            "began": start.astype(np.int64),
            "start": start.astype(np.int64),
            "end": np.where(is_open, window.cutoff + 1, np.fmax(logged_end, start)).astype(np.int64),
            "has_length": is_open | ~np.isnan(logged_end),
            "is_date_only": events["is_date_only"].to_numpy(bool),
            "cost": events["cost"].to_numpy(float),
        },
        copy=False,
    )


def to_stops(rows: pd.DataFrame, calendar: Spans) -> pd.DataFrame:
    """In the order in which they own an asset's hours: the earlier, then the longer, then by component.

    `began` is the logged start, which decides the month. `start` differs from it for date-only rows.
    """
    rows = _laid_end_to_end(rows, calendar)
    is_failure = (rows["kind"] == "failure").to_numpy()
    order, firsts = _overlapping(rows, is_failure)
    # Every other row is a stop by itself.
    others = np.flatnonzero(~is_failure)
    stops = _merged(rows, np.append(order, others), np.append(firsts, len(order) + np.arange(len(others))))
    at = stops.pop("first")
    asset, item, start = (rows[name].to_numpy()[at] for name in ("asset", "item", "start"))
    order = sort_order(asset * LANE + start, start - stops["end"], item, at)
    leading = rows.drop(columns=["end", "has_length", "cost"]).take(at[order]).reset_index(drop=True)
    return leading.assign(**{name: values[order] for name, values in stops.items()})


def _laid_end_to_end(rows: pd.DataFrame, calendar: Spans) -> pd.DataFrame:
    """Short stops that have only a date follow one another from the day's first scheduled second."""
    if not rows["is_date_only"].any():
        return rows
    length = rows["end"] - rows["start"]
    short = rows.assign(length=length)[rows["is_date_only"] & (length > 0) & (length < DAY)]
    if short.empty:
        return rows
    short = short.sort_values(["length", "item", "event"], ascending=[False, True, True])
    finish = (
        calendar.before(short["start"].to_numpy())
        + short.groupby(["asset", "start"])["length"].cumsum().to_numpy()
    )
    rows = rows.copy()
    rows.loc[short.index, "start"] = calendar.time_at(finish - short["length"].to_numpy(), is_start=True)
    rows.loc[short.index, "end"] = calendar.time_at(finish, is_start=False)
    return rows


def leading_events(rows: pd.DataFrame, calendar: Spans) -> Ints:
    """For each event, the first event of its stop."""
    order, firsts = _overlapping(_laid_end_to_end(rows, calendar), (rows["kind"] == "failure").to_numpy())
    members, leaders = rows["event"].to_numpy()[order], rows["event"].to_numpy().copy()
    leaders[members] = np.repeat(members[firsts], np.diff(firsts, append=len(order)))
    return leaders


def _overlapping(rows: pd.DataFrame, is_failure: Bools) -> tuple[Ints, Ints]:
    """The failure rows in order of item and start, and the places in that order where a new one begins."""
    item, start, end, is_date_only = (
        rows[name].to_numpy()[is_failure] for name in ("item", "start", "end", "is_date_only")
    )
    start, end = item * LANE + start, item * LANE + end
    # Among rows that start together the longest leads, but a date-only row of no length overlaps nothing.
    order = sort_order(start, np.where(is_date_only & (end == start), -LANE, start - end))
    start, end, is_date_only = start[order], end[order], is_date_only[order]
    touches = (start == reach_before(np.where(is_date_only, -LANE, end))) & ~is_date_only
    return np.flatnonzero(is_failure)[order], np.flatnonzero((start >= reach_before(end)) & ~touches)


def _merged(rows: pd.DataFrame, order: Ints, firsts: Ints) -> dict[str, NDArray[Any]]:
    """Each run of `order` that begins at one of `firsts`, as one stop."""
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

"""Events in, stops out: the failure rows of an item that overlap or touch are one failure."""

import numpy as np
import pandas as pd

from wearout.transforms.arrays import Bools, Ints, sort_order
from wearout.transforms.history.fleet import Fleet
from wearout.transforms.history.spans import Spans, reach_before
from wearout.transforms.ingest.window import Window
from wearout.transforms.localtime import DAY, to_seconds

LANE = 2**35
"""Over a thousand years of seconds. Adding `number * LANE` to a time gives each asset or item its own
stretch of one axis, so that one sort and one running maximum serve them all."""


def numbered(events: pd.DataFrame, fleet: Fleet, window: Window) -> pd.DataFrame:
    """The events as numbers. A row with no length ends where it starts."""
    start, logged_end = to_seconds(events["started_at"]), to_seconds(events["ended_at"])
    is_open = np.isnan(logged_end) & events["downtime_hours"].notna().to_numpy()
    kind = pd.Categorical(events["kind"], ["failure", "replacement", "planned", "idle"])
    return pd.DataFrame(
        {
            "event": np.arange(len(events)),
            "asset": fleet.asset_numbers(events),
            "item": fleet.item_numbers(events),
            "kind": kind,
            "began": start.astype(np.int64),
            "start": start.astype(np.int64),
            "end": np.where(is_open, window.cutoff + 1, np.fmax(logged_end, start)).astype(np.int64),
            "has_length": is_open | ~np.isnan(logged_end),
            "is_date_only": events["is_date_only"].to_numpy(bool),
            "cost": events["cost"].to_numpy(float),
        }
    )


def to_stops(rows: pd.DataFrame, calendar: Spans) -> pd.DataFrame:
    """In the order in which they own an asset's hours: the earlier, then the longer, then by component.

    `began` is the logged start, which decides the month. `start` differs from it for date-only rows.
    """
    rows = _laid_end_to_end(rows, calendar)
    is_failure = (rows["kind"] == "failure").to_numpy()
    stops = pd.concat([_merged(rows[is_failure]), rows[~is_failure].assign(rows=1)], ignore_index=True)
    start, end = stops["start"].to_numpy(), stops["end"].to_numpy()
    order = sort_order(
        stops["asset"].to_numpy() * LANE + start,
        start - end,
        stops["item"].to_numpy(),
        stops["event"].to_numpy(),
    )
    return stops.take(order).reset_index(drop=True)


def _laid_end_to_end(rows: pd.DataFrame, calendar: Spans) -> pd.DataFrame:
    """Short stops that have only a date follow one another from the day's first scheduled second."""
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
    failures = _laid_end_to_end(rows, calendar)[rows["kind"] == "failure"]
    order, firsts = _overlapping(failures)
    members, leaders = failures["event"].to_numpy()[order], rows["event"].to_numpy().copy()
    leaders[members] = np.repeat(members[firsts], np.diff(firsts, append=len(order)))
    return leaders


def _overlapping(failures: pd.DataFrame) -> tuple[Ints, Ints]:
    """The rows in order of item and start, and the places in that order at which a new failure begins."""
    lane = failures["item"].to_numpy() * LANE
    start, end = lane + failures["start"].to_numpy(), lane + failures["end"].to_numpy()
    is_date_only: Bools = failures["is_date_only"].to_numpy()
    # Among rows that start together the longest leads, but a date-only row of no length overlaps nothing.
    order = sort_order(
        start, np.where(is_date_only & (end == start), -LANE, start - end), failures["event"].to_numpy()
    )
    start, end, is_date_only = start[order], end[order], is_date_only[order]
    touches = (start == reach_before(np.where(is_date_only, -LANE, end))) & ~is_date_only
    return order, np.flatnonzero((start >= reach_before(end)) & ~touches)


def _merged(failures: pd.DataFrame) -> pd.DataFrame:
    if failures.empty:
        return failures.assign(rows=1)
    order, firsts = _overlapping(failures)
    cost = failures["cost"].to_numpy()[order]
    return failures.take(order[firsts]).assign(
        end=np.maximum.reduceat(failures["end"].to_numpy()[order], firsts),
        has_length=np.logical_or.reduceat(failures["has_length"].to_numpy()[order], firsts),
        cost=np.where(
            np.logical_and.reduceat(np.isnan(cost), firsts),
            np.nan,
            np.add.reduceat(np.nan_to_num(cost), firsts),
        ),
        rows=np.diff(firsts, append=len(order)),
    )

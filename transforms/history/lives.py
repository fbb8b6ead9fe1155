"""Measures each item's lives in operating time."""

import numpy as np
import pandas as pd

from wearout.transforms.core.arrays import Floats, sort_order
from wearout.transforms.core.localtime import HOUR
from wearout.transforms.history.spans import latest_end_before
from wearout.transforms.history.stops import LANE
from wearout.transforms.history.timeline import Timeline
from wearout.transforms.tables.codes import RENEWING_KINDS, Kind


def logged_lives(timeline: Timeline) -> pd.DataFrame:
    """The lives by item and in time order, with those of zero. `stop` is the one that ended each, or -1."""
    stops, clock, fleet = timeline.stops, timeline.clock, timeline.fleet
    renewals = stops.loc[stops["kind"].isin(RENEWING_KINDS), ["item", "kind", "start", "end"]]
    every_item = np.arange(len(fleet.items))
    last = np.fmin(fleet.retired, fleet.until[fleet.asset_of_item]).astype(np.int64)
    # Each item's history closes with a mark at the cut-off, which ends its running life as a stop would.
    item = np.append(renewals["item"].to_numpy(), every_item)
    start, end = (
        np.minimum(np.append(renewals[side].to_numpy(), last), last[item]) for side in ("start", "end")
    )
    stop = np.append(renewals.index.to_numpy(), np.full(len(every_item), -1))
    is_failure = np.append((renewals["kind"] == Kind.FAILURE).to_numpy(), np.zeros(len(every_item), bool))
    # A failure and its replacement that start together: the failure ends the life.
    order = sort_order(item * LANE + start, stop < 0, ~is_failure, stop)
    item, start, end, stop, is_failure = (each[order] for each in (item, start, end, stop, is_failure))

    follows_repair = np.append(False, is_failure)[:-1]
    is_first = np.diff(item, prepend=-1) > 0
    restored = np.where(is_first, -np.inf, latest_end_before(item * LANE + end) - item * LANE)
    # A part that was installed after the last repair is new from then on.
    installed = fleet.installed[item]
    born = np.where((installed > restored) & (installed <= start), installed, restored)
    has_birth = np.isfinite(born) & (fleet.until > fleet.since)[fleet.asset_of_item[item]]
    follows_repair = (follows_repair & (born == restored))[has_birth]
    item, start, stop, is_failure, born = (each[has_birth] for each in (item, start, stop, is_failure, born))

    asset = fleet.asset_of_item[item]
    observed = np.maximum(clock.running(asset, start) - clock.running(asset, born.astype(np.int64)), 0)
    entry = np.round(np.maximum(fleet.since[asset] - born, 0) * clock.pace[asset])
    return pd.DataFrame(
        {
            "item": item,
            "hours": (observed + entry) / HOUR,
            "entry_hours": entry / HOUR,
            "is_failure": is_failure,
            "follows_repair": follows_repair,
            "stop": stop,
            "is_zero": observed == 0,
        },
        copy=False,
    )


def running_share(timeline: Timeline) -> Floats:
    """Each asset's operating time per hour observed, over the last twelve months."""
    clock, fleet = timeline.clock, timeline.fleet
    asset = np.arange(len(fleet.assets))
    since = np.clip(timeline.window.since(12), fleet.since, fleet.until)
    running = clock.running(asset, fleet.until) - clock.running(asset, since)
    return running / np.where(fleet.until > since, fleet.until - since, np.nan)


def lives_table(
    logged: pd.DataFrame, given: pd.DataFrame, events: pd.DataFrame, timeline: Timeline
) -> pd.DataFrame:
    """Lives from a `lives` source come before the logged ones of the same item."""
    stops, fleet = timeline.stops, timeline.fleet
    logged = logged[~logged["is_zero"]].reset_index(drop=True)
    event = np.append(stops["event"], -1)[logged["stop"]]
    lives = logged.assign(
        mode=events["mode"].array.take(np.where(logged["is_failure"], event, -1), allow_fill=True).fillna(""),
        event_id=events["event_id"].array.take(event, allow_fill=True),
    )
    if len(given):
        given = given.assign(item=fleet.item_numbers(given))
        lives = pd.concat([given, lives]).sort_values("item", kind="stable", ignore_index=True)
    return lives.assign(
        **fleet.name_items(lives["item"].to_numpy()), sequence=lives.groupby("item").cumcount() + 1
    )

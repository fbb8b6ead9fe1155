"""Summarises each item's history in one row, for the plan and the report."""

import numpy as np
import pandas as pd

from wearout.transforms.core.arrays import Bools, Floats, Ints
from wearout.transforms.core.localtime import DAY, HOUR, to_timestamps
from wearout.transforms.history.fleet import ActiveSpans, Fleet
from wearout.transforms.history.lives import running_share
from wearout.transforms.history.timeline import Timeline
from wearout.transforms.tables.codes import PLANNED_KINDS, Kind, Level, Span
from wearout.transforms.tables.schema import ITEM_NAMES

REPEAT_HOURS = 72

_LAPSE_DAYS = 400
_LEEWAY = 1.5


def describe_items(
    timeline: Timeline, logged: pd.DataFrame, lives: pd.DataFrame, pareto: pd.DataFrame, active: ActiveSpans
) -> pd.DataFrame:
    """`logged` are the lives from the log, with those of zero. `lives` and `pareto` are the tables."""
    fleet, stops, window = timeline.fleet, timeline.stops, timeline.window
    components = pareto[pareto["level"] == Level.COMPONENT]
    year = fleet.items.merge(components[components["window"] == Span.YEAR], "left", ITEM_NAMES)
    ever = fleet.items.merge(components[components["window"] == Span.ALL], "left", ITEM_NAMES)
    is_failure = stops["kind"] == Kind.FAILURE
    failures = stops.loc[is_failure, ["item", "length"]]
    recent = stops[is_failure & (stops["logged_start"] >= window.since(12))]
    is_repeat = (
        logged["is_failure"]
        & logged["follows_repair"]
        & (logged["hours"] <= REPEAT_HOURS)
        & logged["stop"].isin(recent.index)
    )
    replacements = stops[(stops["kind"] == Kind.REPLACEMENT) & (stops["length"] > 0)]
    last_planned = _last_present_work(timeline)

    items = fleet.items.assign(
        is_critical=year["is_critical"].eq(True),
        failures=year["failures"].fillna(0),
        downtime_hours=year["downtime_hours"],
        cost=year["cost"],
        repeats=_count(logged, fleet, is_repeat),
        commonest_mode=_commonest_mode(recent),
        longest_stop_hours=recent.groupby("item")["elapsed"].max() / HOUR,
        complete_lives=_count(lives, fleet, lives["is_failure"]),
        zero_lives=_count(logged, fleet, logged["is_zero"] & (logged["stop"] >= 0)),
        age_hours=logged[logged["stop"] < 0].set_index("item")["hours"],
        running_share=running_share(timeline)[fleet.asset_of_item],
        mean_repair_hours=failures.groupby("item")["length"].mean() / HOUR,
        mean_replacement_hours=replacements.groupby("item")["length"].mean() / HOUR,
        has_planned_work=~np.isnan(last_planned),
        last_planned_at=to_timestamps(last_planned, window.timezone),
        is_sorted=_is_sorted(lives, fleet),
        is_dormant=(active.until < fleet.until)[fleet.asset_of_item],
        is_retired=fleet.retired <= window.cutoff,
    )
    worst_first = np.lexsort(
        (-items["complete_lives"], ever["rank"].astype(float), year["rank"].astype(float))
    )
    return items.assign(rank=np.argsort(worst_first) + 1, commonest_mode=items["commonest_mode"].fillna(""))


def _last_present_work(timeline: Timeline) -> Floats:
    """Give the instant of each item's last planned job, or NaN unless such work still goes on.

    It does if it was done twice in two years, or once in a shorter log, and last within about a year. A
    slower routine needs three evenly spaced jobs, and lapses after half as long again as its shortest gap.
    """
    fleet, stops, window = timeline.fleet, timeline.stops, timeline.window
    jobs = stops.loc[stops["kind"].isin(PLANNED_KINDS), ["item", "start"]].sort_values("start")
    jobs = jobs.assign(day=jobs["start"] // DAY).drop_duplicates(["item", "day"], keep="last")
    jobs = jobs.assign(gap=jobs.groupby("item")["start"].diff(), is_recent=jobs["start"] >= window.since(24))
    seen = jobs.groupby("item").agg(
        jobs=("start", "size"),
        recent=("is_recent", "sum"),
        last=("start", "max"),
        shortest=("gap", "min"),
        longest=("gap", "max"),
    )
    silence, needed = window.cutoff - seen["last"], 2 if window.start < window.since(24) else 1
    is_even = (seen["jobs"] > 2) & (seen["longest"] <= _LEEWAY * seen["shortest"])
    is_present = (seen["recent"] >= needed) & (silence <= _LAPSE_DAYS * DAY)
    is_present |= is_even & (silence <= _LEEWAY * seen["shortest"])
    seen = seen[is_present].reindex(fleet.items.index)
    last, count = seen["last"].to_numpy(float), seen["jobs"].fillna(0).to_numpy()

    # Planned work that names no part serves every part, unless the asset's planned work mostly does name one,
    # or most of its rows that name none are failures, which shows that they are merely uncoded.
    is_whole = (fleet.items["component"] == "").to_numpy()
    is_service = is_whole & (count >= _count(stops, fleet, stops["kind"] == Kind.FAILURE))
    of_whole = np.full(len(fleet.assets), np.nan)
    of_whole[fleet.asset_of_item[is_service]] = last[is_service]
    is_serviced_whole = np.bincount(fleet.asset_of_item, np.where(is_whole, count, -count)) > 0
    return np.fmax(last, np.where(is_serviced_whole, of_whole, np.nan)[fleet.asset_of_item])


def _count(rows: pd.DataFrame, fleet: Fleet, where: pd.Series) -> Ints:
    return np.bincount(rows["item"].to_numpy(np.int64)[where.to_numpy(bool)], minlength=len(fleet.items))


def _is_sorted(lives: pd.DataFrame, fleet: Fleet) -> Bools:
    """A list of lives from the shortest to the longest has been sorted, and so has lost its order in time."""
    given = lives[lives["is_failure"] & lives["event_id"].isna()]
    is_shorter = given.groupby("item")["hours"].diff() < 0
    return (_count(given, fleet, given["is_failure"]) > 1) & (_count(given, fleet, is_shorter) == 0)


def _commonest_mode(failures: pd.DataFrame) -> pd.Series:
    counts = failures[failures["mode"] != ""].groupby(["item", "mode"], as_index=False).size()
    commonest = counts.sort_values("size", ascending=False, kind="stable").drop_duplicates("item")
    return commonest.set_index("item")["mode"].astype("str")

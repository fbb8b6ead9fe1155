"""Adds up each asset's monthly KPIs, and pools them for the site. Sums are of whole seconds."""

import numpy as np
import pandas as pd

from wearout.transforms.core.arrays import Floats, Ints
from wearout.transforms.core.localtime import HOUR, month_number, period_name
from wearout.transforms.history.clock import Clock
from wearout.transforms.history.fleet import ActiveSpans
from wearout.transforms.history.spans import Spans
from wearout.transforms.history.stops import LANE
from wearout.transforms.history.timeline import Timeline
from wearout.transforms.tables.codes import PLANNED_KINDS, Kind, Span

SMALL_SITE_ASSETS = 12

_SUMS = ["scheduled", "unplanned", "planned", "delay", "failures", "repairs", "repair_time", "cost"]


def monthly_sums(timeline: Timeline, active: ActiveSpans) -> pd.DataFrame:
    """Seconds and counts for each asset and month observed."""
    rows, stops, clock = timeline.rows, timeline.stops, timeline.clock
    fleet, window = timeline.fleet, timeline.window
    edges, count = window.edges, len(fleet.assets)
    asset, instants = np.repeat(np.arange(count), len(edges)), np.tile(edges, count)
    scheduled = clock.scheduled(asset, instants)

    def by_month(readings: Ints) -> Ints:
        return np.diff(readings.reshape(count, len(edges))).ravel()

    def cells(frame: pd.DataFrame) -> Ints:
        """The asset and the month in which each row began, as one number from 1; 0 before the first month."""
        month = np.searchsorted(edges, frame["logged_start"].to_numpy(), side="right")
        return np.where(month > 0, frame["asset"].to_numpy() * (len(edges) - 1) + month, 0)

    def by_start(cell: Ints, weights: Floats | None = None) -> Floats | Ints:
        return np.bincount(cell, weights, 1 + count * (len(edges) - 1))[1:]

    unplanned = by_month(clock.stopped(Kind.FAILURE).before(scheduled))
    planned = by_month(clock.stopped(*PLANNED_KINDS).before(scheduled))
    delay = by_month(clock.delayed(scheduled))
    running = by_month(clock.running(asset, instants))
    failures = stops.loc[stops["kind"] == Kind.FAILURE, ["asset", "logged_start", "length"]]
    failed, length = cells(failures), failures["length"].to_numpy()
    has_ended = ~np.isnan(length)
    has_costs = rows["cost"].notna().any()
    running_while_active = by_month(
        clock.running(asset, np.clip(instants, active.since[asset], active.until[asset]))
    )
    is_catch_all = np.repeat(active.is_catch_all, len(edges) - 1)
    sums = pd.DataFrame(
        {
            "asset": np.repeat(np.arange(count), len(edges) - 1),
            "month": np.tile(window.months, count),
            "scheduled": running + unplanned + planned + delay,
            "unplanned": unplanned,
            "planned": planned,
            "delay": delay,
            "failures": by_start(failed),
            "repairs": by_start(failed[has_ended]),
            "repair_time": by_start(failed[has_ended], length[has_ended]),
            "cost": by_start(cells(rows), rows["cost"].fillna(0).to_numpy()) if has_costs else np.nan,
            "dormant": np.where(is_catch_all, running, running - running_while_active),
            "is_catch_all": is_catch_all,
        }
    )
    observed = by_month(np.clip(instants, fleet.since[asset], fleet.until[asset]))
    return sums[observed > 0]


def asset_kpis(sums: pd.DataFrame, timeline: Timeline, has_durations: bool) -> pd.DataFrame:
    kpis = _figures(sums, has_durations).assign(
        asset=timeline.fleet.assets.take(sums["asset"]),
        is_part_month=sums["month"].isin(timeline.window.part_months),
        period=_periods(sums["month"]),
        dormant_hours=sums["dormant"] / HOUR,
    )
    return kpis.reset_index(drop=True)


def site_kpis(sums: pd.DataFrame, timeline: Timeline, has_durations: bool) -> pd.DataFrame:
    """Pool the assets' hours and counts for each month and for the last twelve. No ratio is averaged.

    Dormant time leaves the site's scheduled hours, and so its availability and MTBF. The asset keeps it.
    """
    clock, window = timeline.clock, timeline.window
    sums = sums.assign(scheduled=sums["scheduled"] - sums["dormant"])
    period = month_number(window.period)
    year = sums[sums["month"] > period - 12].assign(month=period)
    asset_count = sums["asset"].nunique()
    is_small = has_durations and 1 < asset_count <= SMALL_SITE_ASSETS and not clock.is_metered.any()
    pooled = []
    for span, part in ((Span.MONTH, sums), (Span.YEAR, year)):
        totals = part.groupby("month")[_SUMS].sum(min_count=1)
        is_counted = ((part["scheduled"] > 0) | (part["dormant"] == 0)) & ~part["is_catch_all"]
        assets = part[is_counted].groupby("month")["asset"].nunique()
        months = totals.index.to_numpy()
        if span == Span.MONTH:
            position = np.searchsorted(window.months, months)
            since, until = window.edges[position], window.edges[position + 1]
        else:
            since, until = np.full(len(months), window.since(12)), np.full(len(months), window.cutoff)
        pooled.append(
            _figures(totals, has_durations).assign(
                window=span,
                is_part_month=np.isin(months, window.part_months) & (span == Span.MONTH),
                period=_periods(months),
                assets=assets.reindex(months, fill_value=0),
                all_up_availability=_all_up(clock, asset_count, since, until) if is_small else np.nan,
            )
        )
    return pd.concat(pooled, ignore_index=True)


def _figures(sums: pd.DataFrame, has_durations: bool) -> pd.DataFrame:
    available = sums["scheduled"] - sums["unplanned"] - sums["planned"]
    running_hours = (available - sums["delay"]) / HOUR
    figures = pd.DataFrame(
        {
            "scheduled_hours": sums["scheduled"] / HOUR,
            "unplanned_hours": sums["unplanned"] / HOUR,
            "planned_hours": sums["planned"] / HOUR,
            "delay_hours": sums["delay"] / HOUR,
            "failures": sums["failures"],
            "running_hours": running_hours,
            "availability": available / sums["scheduled"].where(sums["scheduled"] > 0),
            "mtbf_hours": running_hours / sums["failures"].where(sums["failures"] > 0),
            "mttr_hours": sums["repair_time"] / HOUR / sums["repairs"].where(sums["repairs"] > 0),
            "repairs": sums["repairs"],
            "cost": sums["cost"],
        }
    )
    if not has_durations:
        figures[["unplanned_hours", "planned_hours", "availability", "mttr_hours"]] = np.nan
    return figures


def _periods(months: Ints | pd.Series) -> pd.api.extensions.ExtensionArray:
    position, distinct = pd.factorize(months)
    return pd.array([period_name(month) for month in distinct], "str").take(position)


def _all_up(clock: Clock, assets: int, since: Ints, until: Ints) -> Floats:
    """The share of the time with no asset down. Time when all are idle does not count."""
    down, idle = clock.stopped(Kind.FAILURE, *PLANNED_KINDS), clock.stopped(Kind.IDLE)
    any_down = Spans.union(down.starts % LANE, down.ends % LANE)
    starts, ends = np.sort(idle.starts % LANE), np.sort(idle.ends % LANE)
    # All are idle from the moment that the nth has begun until the first of those n ends.
    starts, ends = starts[assets - 1 :], ends[: max(len(ends) - assets + 1, 0)]
    all_idle = Spans.union(starts[ends > starts], ends[ends > starts])
    first, last = clock.calendar.before(since), clock.calendar.before(until)
    needed = last - first - (all_idle.before(last) - all_idle.before(first))
    return 1 - (any_down.before(last) - any_down.before(first)) / np.where(needed > 0, needed, np.nan)

"""The measure stage: the tables of the normalise stage in, those of `tables.history` out."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from wearout.transforms.core.localtime import HOUR, to_timestamps
from wearout.transforms.core.progress import log_progress
from wearout.transforms.history import findings
from wearout.transforms.history.calendar import scheduled_time
from wearout.transforms.history.clock import Clock
from wearout.transforms.history.fleet import Fleet
from wearout.transforms.history.items import describe_items
from wearout.transforms.history.kpis import asset_kpis, monthly_sums, site_kpis
from wearout.transforms.history.lives import lives_table, logged_lives, running_share
from wearout.transforms.history.pareto import rank_losses
from wearout.transforms.history.spans import Spans
from wearout.transforms.history.stops import numbered, to_stops
from wearout.transforms.ingest.window import Window
from wearout.transforms.settings.inputs import Inputs
from wearout.transforms.settings.site import Finding
from wearout.transforms.tables.ingest import STATUSES
from wearout.transforms.tables.schema import Tables

_SOUND = ("unplanned_hours", "failures", "availability")


def measure(tables: Tables, window: Window, inputs: Inputs) -> dict[str, pd.DataFrame]:
    settings = inputs.settings
    events, readings, register, off = (
        tables["events"],
        tables["readings"],
        tables["register"],
        settings.findings.off,
    )
    log_progress(f"finding stops and lives in {len(events):,} events")
    fleet = Fleet.of(events, tables["given_lives"], register, window)
    calendar = scheduled_time(settings.calendar, window)
    rows = numbered(events, fleet, window)
    stops, clock = stops_and_clock(rows, fleet, calendar, readings, window)
    mode, modes = pd.factorize(events["mode"], sort=True)
    stops["mode"] = pd.Categorical.from_codes(mode[stops["event"]], modes)
    logged = logged_lives(stops, clock, fleet)

    suspects = findings.suspect_rows(rows)
    # A meter that runs shows that its asset is awake.
    watched = rows.loc[~clock.is_metered[rows["asset"]] & ("dormant" not in off), ["asset", "start", "end"]]
    awake = findings.awake_spans(watched, fleet)
    checks: dict[Finding, Callable[[], findings.Found]] = {
        "no_durations": lambda: findings.no_durations(rows),
        "suspect_stop": lambda: findings.suspect_stops(rows, events, suspects),
        "unknown_kinds": lambda: findings.unknown_kinds(events),
        "placeholder_duration": lambda: findings.placeholder_duration(rows),
        "dormant": lambda: findings.dormant(rows, fleet, window, awake),
        "coarse_dates": lambda: findings.coarse_dates(rows, logged, fleet),
        "repeat_failures": lambda: findings.repeat_failures(logged, fleet),
        "similar_names": lambda: findings.similar_names(events, register),
    }
    found = {reason: check() for reason, check in checks.items() if reason not in off}
    has_durations = not found.get("no_durations")

    log_progress("adding up months and losses")
    sums = monthly_sums(rows, stops, clock, fleet, window, awake)
    site = site_kpis(sums, clock, window, has_durations)
    sound = site.assign(**dict.fromkeys(_SOUND, np.nan))
    if found.get("suspect_stop"):
        others = rows.drop(index=suspects.index)
        other_stops, other_clock = stops_and_clock(others, fleet, calendar, readings, window)
        sound = site_kpis(
            monthly_sums(others, other_stops, other_clock, fleet, window, awake),
            other_clock,
            window,
            has_durations,
        )
    pareto = rank_losses(stops, clock, fleet, window, settings.counting, has_durations)
    lives = lives_table(logged, tables["given_lives"], stops, events, fleet)
    share = running_share(clock, fleet, window.since(12))
    return {
        "kpis": asset_kpis(sums, fleet, has_durations),
        "site_kpis": site.assign(**{f"sound_{name}": sound[name] for name in _SOUND}),
        "pareto": pareto,
        "lives": lives,
        "findings": findings.findings_table(found),
        "stops": _stops_table(stops, events, fleet, clock, window),
        "items": describe_items(fleet, window, stops, logged, lives, pareto, share, awake[1] < fleet.until),
        "reconciliation": _reconcile(tables["ledger"]),
    }


def repairs(stops: pd.DataFrame) -> pd.DataFrame:
    """The `hours` of each failure that has ended and took any time."""
    has_ended = (stops["kind"] == "failure") & (stops["length_hours"] > 0)
    return stops.loc[has_ended, ["asset", "component", "length_hours"]].rename(
        columns={"length_hours": "hours"}
    )


def stops_and_clock(
    rows: pd.DataFrame, fleet: Fleet, calendar: Spans, readings: pd.DataFrame, window: Window
) -> tuple[pd.DataFrame, Clock]:
    stops = to_stops(rows, calendar)
    start, end = stops["start"].to_numpy(), stops["end"].to_numpy()
    is_whole = stops["has_length"] & (end <= window.cutoff) & (start >= window.start)
    stops["so_far"] = calendar.before(end) - calendar.before(start)
    stops["length"] = stops["so_far"].where(is_whole).astype(float)
    return stops, Clock(fleet, calendar, stops, readings, window)


def _stops_table(
    stops: pd.DataFrame, events: pd.DataFrame, fleet: Fleet, clock: Clock, window: Window
) -> pd.DataFrame:
    ended = np.where(stops["has_length"] & (stops["end"] <= window.cutoff), stops["end"], np.nan)
    return stops.assign(
        event_id=events["event_id"].array.take(stops["event"]),
        asset=pd.Categorical.from_codes(stops["asset"], fleet.assets),
        component=events["component"].array.take(stops["event"]),
        started_at=to_timestamps(stops["start"].to_numpy(float), window.timezone),
        ended_at=to_timestamps(ended, window.timezone),
        length_hours=stops["length"] / HOUR,
        owned_hours=(clock.owned.ends - clock.owned.starts) / HOUR,
    )


def _reconcile(ledger: pd.DataFrame) -> pd.DataFrame:
    """Costs are added in order of size, so that the order of the rows cannot move a last digit."""
    (status, statuses), (reason, reasons) = (
        pd.factorize(column, sort=True) for column in (ledger["status"], ledger["reason"].fillna(""))
    )
    cost, kinds = ledger["cost"].to_numpy(float), max(len(reasons), 1)
    order = np.argsort(cost)
    costs = pd.Series(cost[order]).groupby((status * kinds + reason)[order])
    totals = pd.DataFrame({"rows": costs.size(), "cost": costs.sum(min_count=1)})
    totals = totals.assign(status=statuses[totals.index // kinds], reason=reasons[totals.index % kinds])
    return totals.sort_values(
        "status", key=lambda status: status.map(STATUSES.index), kind="stable", ignore_index=True
    )

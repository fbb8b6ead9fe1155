"""The history step: counts the stops, KPIs, losses and lives in a site's events."""

import numpy as np
import pandas as pd

from wearout.transforms.core.localtime import HOUR, to_timestamps
from wearout.transforms.core.progress import log_progress
from wearout.transforms.history.catch_alls import are_catch_alls
from wearout.transforms.history.findings import active_spans, check_data, findings_table, suspect_rows
from wearout.transforms.history.lives import lives_table, logged_lives
from wearout.transforms.history.summaries.assets import describe_assets
from wearout.transforms.history.summaries.items import describe_items
from wearout.transforms.history.summaries.kpis import asset_kpis, monthly_sums, site_kpis
from wearout.transforms.history.summaries.pareto import rank_losses
from wearout.transforms.history.timeline import Timeline
from wearout.transforms.ingest.window import Window
from wearout.transforms.settings.inputs import Inputs
from wearout.transforms.tables.codes import Kind
from wearout.transforms.tables.ingest import STATUSES
from wearout.transforms.tables.schema import ITEM_NAMES, Tables


def build_history(tables: Tables, window: Window, inputs: Inputs) -> dict[str, pd.DataFrame]:
    events, settings = tables["events"], inputs.settings
    log_progress(f"finding stops and lives in {len(events):,} events")
    timeline = Timeline.from_tables(tables, window, settings.calendar)
    logged = logged_lives(timeline)
    lives = lives_table(logged, tables["given_lives"], events, timeline)
    suspects = suspect_rows(timeline.rows)
    is_catch_all = are_catch_alls(
        timeline.fleet.assets, events, tables["register"]["asset"], inputs.site_name
    )
    active = active_spans(timeline, is_catch_all, finds_dormant="dormant" not in settings.findings.off)
    found = check_data(tables, timeline, logged, lives, suspects, active, settings.findings.off)
    has_durations = not found.get("no_durations")

    log_progress("adding up months and losses")
    sums = monthly_sums(timeline, active)
    site = site_kpis(sums, timeline, has_durations)
    without_suspects = None
    if found.get("suspect_stop"):
        others = timeline.without(suspects.index)
        without_suspects = site_kpis(monthly_sums(others, active), others, has_durations)
    for name in ("unplanned_hours", "failures", "availability"):
        site[f"{name}_without_suspects"] = np.nan if without_suspects is None else without_suspects[name]
    pareto = rank_losses(timeline, settings.counting, has_durations)
    return {
        "kpis": asset_kpis(sums, timeline, has_durations),
        "site_kpis": site.assign(site=inputs.site_name),
        "pareto": pareto,
        "lives": lives,
        "findings": findings_table(found),
        "stops": _stops_table(timeline, events),
        "items": describe_items(timeline, logged, lives, pareto, active),
        "assets": describe_assets(timeline, active, tables),
        "reconciliation": _reconcile(tables["ledger"]),
    }


def repairs(stops: pd.DataFrame) -> pd.DataFrame:
    """The `hours` of each failure that has ended and took any time."""
    has_ended = (stops["kind"] == Kind.FAILURE) & (stops["length_hours"] > 0)
    return stops.loc[has_ended, [*ITEM_NAMES, "length_hours"]].rename(columns={"length_hours": "hours"})


def _stops_table(timeline: Timeline, events: pd.DataFrame) -> pd.DataFrame:
    stops, window, owned = timeline.stops, timeline.window, timeline.clock.owned
    ended = np.where(stops["has_length"] & (stops["end"] <= window.cutoff), stops["end"], np.nan)
    return stops.assign(
        event_id=events["event_id"].array.take(stops["event"]),
        asset=pd.Categorical.from_codes(stops["asset"], timeline.fleet.assets),
        component=events["component"].array.take(stops["event"]),
        started_at=to_timestamps(stops["start"].to_numpy(float), window.timezone),
        ended_at=to_timestamps(ended, window.timezone),
        length_hours=stops["length"] / HOUR,
        owned_hours=(owned.ends - owned.starts) / HOUR,
    )


def _reconcile(ledger: pd.DataFrame) -> pd.DataFrame:
    """Count the rows and add up the costs for each status and reason."""
    rows = pd.DataFrame(
        {
            "status": pd.Categorical(ledger["status"]).set_categories(STATUSES),
            "reason": pd.Categorical(ledger["reason"].fillna("")),
            "cost": ledger["cost"],
        }
    )
    # Costs are added in order of size, so that the order of the rows cannot move a last digit.
    costs = rows.sort_values("cost").groupby(["status", "reason"])["cost"]
    return pd.DataFrame({"rows": costs.size(), "cost": costs.sum(min_count=1)}).reset_index()

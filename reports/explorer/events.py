"""The events, each with its share of the figures and with all by which a reader may select it."""

import numpy as np
import pandas as pd

from wearout.reports.context import ReportContext
from wearout.reports.explorer.columns import Json, coded, nullable, records, steps
from wearout.reports.orders import PLACE
from wearout.reports.wording.ledger import reason_meanings, status_names
from wearout.transforms.core.arrays import Ints
from wearout.transforms.core.localtime import HOUR, to_seconds, to_wall
from wearout.transforms.insights.evidence import Evidence
from wearout.transforms.insights.facets import places_among

LONGEST_TEXT = 4000

_EVENTS_PER_ROW = 40


def latest_events(context: ReportContext, most: int) -> Json:
    """Give the latest `most`, and any earlier stop whose hours reach into their months."""
    all_events, (own, seconds) = context.tables["events"], context.orders.shares
    first = max(len(all_events) - most, 0)
    first_month = own["month"].iloc[first - 1] + 1 if first else 0
    reaching = seconds.loc[(seconds["event"] < first) & (seconds["month"] >= first_month), "event"]
    kept = np.union1d(reaching.tail(most), np.arange(first, len(all_events))).astype(np.int64)
    events, own = context.orders.placed(all_events.take(kept)), own.take(kept)
    ids, places = events["event_id"], pd.Index(kept)
    wall = to_wall(to_seconds(events["started_at"]), context.window.timezone)
    is_doubted = ids.isin(context.tables.where("findings", reason="suspect_stop")["subject"])
    worked = (events["ended_at"] - events["started_at"]).dt.total_seconds().where(events["kind"] == "work")
    leader = places.get_indexer(own["leader"])
    return {
        "total": len(all_events),
        "firstWholeMonth": int(first_month),
        "position": steps(kept),
        "minute": steps(wall // 60),
        "month": steps(own["month"]),
        "isDateOnly": events["is_date_only"].astype(int).tolist(),
        "joins": np.where(own["leader"] == kept, -1, np.where(leader < 0, -2, leader)).tolist(),
        **{name: coded(events[name]) for name in ("asset", "component", "mode", "kind", "source", "sheet")},
        "code": coded(events["code"]),
        "action": coded(events["action"]),
        "order": coded(events["work_order"]),
        "text": coded(_cut(events["description"])),
        "row": steps(events["row_number"].fillna(0)),
        "loggedSeconds": nullable((events["downtime_hours"] * HOUR).fillna(worked).round()),
        "repairSeconds": nullable(own["repair_seconds"]),
        "cost": nullable(events["cost"]),
        "seconds": _seconds(seconds, places, own["month"].to_numpy()),
        "doubted": steps(np.flatnonzero(is_doubted)),
        "rows": _other_rows(context, most // _EVENTS_PER_ROW),
        "dimensions": _dimensions(context, ids),
        "insights": _sets(context.tables["insight_events"], ["insight_id"], ids),
        "routines": _sets(context.tables["routine_orders"], ["component", "task"], ids),
        **_across_the_site(context, ids),
    }


def _other_rows(context: ReportContext, most: int) -> Json:
    """The ledger's rows that were not simply used. Each status and reason has an equal part of the room."""
    t, ledger = context.t, context.tables["ledger"]
    rows = ledger[(ledger["status"] != "used") | ledger["reason"].notna()].fillna({"reason": ""})
    verdicts = rows.groupby(["status", "reason"])
    counts = verdicts.size().reset_index(name="total")
    counts["name"] = counts["status"].map(status_names(t))
    counts["meaning"] = counts["reason"].map(reason_meanings(t))
    rows = verdicts.head(most // max(len(counts), 1))
    event = places_among(rows["event_id"].fillna(""), context.tables["events"]["event_id"])
    listed = rows[["status", "reason", *PLACE, "cost"]].assign(unread=_cut(rows["unread"]), event=event)
    return {"verdicts": records(counts), "listed": records(listed)}


def _cut(texts: pd.Series) -> pd.Series:
    return texts.mask(texts.str.len() > LONGEST_TEXT, texts.str.slice(0, LONGEST_TEXT) + "\u2026")


def _seconds(seconds: pd.DataFrame, places: pd.Index, months: Ints) -> Json:
    """Most events have seconds only in the month in which they began. The others are listed apart."""
    seconds = seconds.assign(event=places.get_indexer(seconds["event"])).query("event >= 0")
    is_own = seconds["month"].to_numpy() == months[seconds["event"]]
    own = np.zeros(len(places), np.int64)
    own[seconds["event"][is_own]] = seconds["seconds"][is_own]
    return {"own": own.tolist(), "later": seconds[~is_own].to_numpy(np.int64).tolist()}


def _dimensions(context: ReportContext, ids: pd.Series) -> list[Json]:
    groups = context.tables["event_groups"]
    groups = groups.assign(place=places_among(groups["event_id"], ids)).query("place >= 0")
    return [
        {"name": name, **coded(own.set_index("place")["value"].reindex(range(len(ids))))}
        for name, own in groups.groupby("dimension")
    ]


def _sets(members: pd.DataFrame, key: list[str], ids: pd.Series) -> list[Json]:
    """Give the places of each set's events among `ids`, and how many it has in all."""
    members = members.assign(place=places_among(members["event_id"], ids))
    return [
        {"key": list(names), "total": len(places), "events": steps(np.sort(places[places >= 0]))}
        for names, places in members.groupby(key)["place"]
    ]


def _across_the_site(context: ReportContext, ids: pd.Series) -> Json:
    """The orders of the site's Paretos, and those of each fault, which a code or a text may tell."""
    if context.tables["site_pareto"].empty:
        return {"unplanned": [], "faults": []}
    evidence = Evidence(context.tables, context.window, context.settings)
    is_counted, fault = evidence.is_unplanned & evidence.in_year, evidence.facets.fault
    names = np.append(fault.subjects.to_numpy(object), "")[fault.codes[is_counted]]
    orders = evidence.events.loc[is_counted, ["event_id"]].assign(among="unplanned", fault=names)
    wanted = orders["fault"].isin(context.tables.where("site_pareto", by="mode")["value"])
    return {"unplanned": _sets(orders, ["among"], ids), "faults": _sets(orders[wanted], ["fault"], ids)}

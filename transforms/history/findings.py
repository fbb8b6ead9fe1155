"""Checks the data for what would make a figure doubtful. Each check gives rows of `findings`."""

import csv
import io
import json
from collections.abc import Callable, Collection, Iterable
from typing import Any, get_args

import numpy as np
import pandas as pd
from scipy.special import bdtrc

from wearout.transforms.core.arrays import Bools
from wearout.transforms.core.localtime import DAY, HOUR, day_of
from wearout.transforms.history.fleet import ActiveSpans, Fleet, is_uncoded
from wearout.transforms.history.pinned_lives import pinned_lives
from wearout.transforms.history.similar_names import similar_pairs
from wearout.transforms.history.stops import LANE
from wearout.transforms.history.summaries.items import REPEAT_HOURS
from wearout.transforms.history.timeline import Timeline
from wearout.transforms.settings.site import Finding, Settings
from wearout.transforms.tables.codes import PLANNED_KINDS, Kind
from wearout.transforms.tables.history import FINDINGS
from wearout.transforms.tables.schema import Tables

Found = list[dict[str, object]]

SUSPECT_DAYS = 7
DORMANT_DAYS, DORMANT_ROWS = 90, 10
COARSE_DAYS = 10


def check_data(
    tables: Tables,
    timeline: Timeline,
    logged: pd.DataFrame,
    lives: pd.DataFrame,
    suspects: pd.Series,
    active: ActiveSpans,
    off: Collection[Finding],
) -> dict[Finding, Found]:
    """Run every check that is not switched off. `logged` are the log's lives, and `lives` the table."""
    events, rows, fleet = tables["events"], timeline.rows, timeline.fleet
    checks: dict[Finding, Callable[[], Found]] = {
        "no_durations": lambda: no_durations(rows),
        "suspect_stop": lambda: suspect_stops(rows, events, suspects),
        "unknown_kinds": lambda: unknown_kinds(events),
        "placeholder_duration": lambda: placeholder_duration(rows),
        "pinned_life": lambda: pinned_lives(tables["register"], lives),
        "dormant": lambda: dormant(timeline, active),
        "coarse_dates": lambda: coarse_dates(rows, logged, fleet),
        "repeat_failures": lambda: repeat_failures(logged, fleet),
        "similar_names": lambda: similar_names(events, tables["register"]),
    }
    return {reason: check() for reason, check in checks.items() if reason not in off}


def findings_table(found: dict[Finding, Found]) -> pd.DataFrame:
    """Worst first: by reason, then as each check ranks its own."""
    blank = {"asset": "", "component": "", "subject": "", "value": np.nan}
    rows = [blank | row | {"reason": reason} for reason in get_args(Finding) for row in found.get(reason, [])]
    return pd.DataFrame(rows, columns=FINDINGS.names)


def finding_names(findings: pd.DataFrame) -> pd.Series:
    """Name each finding as `confirmed` does. One about the log as a whole is `log`."""
    reason = findings["reason"]
    item = (findings["asset"] + ": " + findings["component"]).str.removeprefix(": ").str.removesuffix(": ")
    names = findings["subject"].mask(
        reason.isin(["pinned_life", "dormant", "repeat_failures", "similar_names"]), item
    )
    return names.mask(reason.isin(["no_durations", "coarse_dates"]), "log")


def unsettled(findings: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    """Select the findings that no one has answered, each with its `name`."""
    named = findings.assign(name=finding_names(findings))
    is_settled = (named["reason"] == "placeholder_duration") & (settings.counting.rank_by != "hours")
    for reason, names in settings.findings.confirmed.items():
        is_settled |= (named["reason"] == reason) & named["name"].isin(names)
    return named[~is_settled]


def no_durations(rows: pd.DataFrame) -> Found:
    failures = _failures(rows, "start", "end")
    without = int((failures["end"] == failures["start"]).sum())
    if 2 * without <= len(failures):
        return []
    return [{"rows": without, "value": without / len(failures), "remedy": 'duration = "..."'}]


def unknown_kinds(events: pd.DataFrame) -> Found:
    codes = events.loc[~events["is_kind_known"], "code"].value_counts().sort_index()
    codes = codes.sort_values(ascending=False, kind="stable")
    if codes.sum() <= 0.2 * len(events):
        return []
    return [
        {
            "subject": code,
            "rows": count,
            "value": count / len(events),
            "remedy": f"failure = {toml_list([code])}",
        }
        for code, count in codes.items()
    ]


def suspect_rows(rows: pd.DataFrame) -> pd.Series:
    """For each stop of over a week in which its item fails again, the number of such failures."""
    long = rows[
        (rows["end"] - rows["start"] > SUSPECT_DAYS * DAY) & rows["kind"].isin([Kind.FAILURE, *PLANNED_KINDS])
    ]
    failures = _failures(rows if len(long) else long, "item", "start")
    starts = np.sort(failures["item"].to_numpy() * LANE + failures["start"].to_numpy())
    first, last = (long["item"].to_numpy() * LANE + long[side].to_numpy() for side in ("start", "end"))
    inside = pd.Series(
        np.searchsorted(starts, last) - np.searchsorted(starts, first, side="right"), long.index
    )
    return inside[inside > 0]


def suspect_stops(rows: pd.DataFrame, events: pd.DataFrame, suspects: pd.Series) -> Found:
    days = ((rows["end"] - rows["start"])[suspects.index] / DAY).sort_values(ascending=False, kind="stable")

    def why(event: Any, length: float) -> str:
        item = f"{event.asset} {event.component}".strip()
        return f"left open for {length:.0f} days from {event.started_at:%Y-%m-%d} on {item}"

    return [
        {
            "asset": event.asset,
            "component": event.component,
            "subject": event.event_id,
            "rows": 1 + suspects[event.Index],
            "value": days[event.Index],
            "remedy": csv_line("exclude", event.event_id, "", "", why(event, days[event.Index])),
        }
        for event in events.loc[days.index].itertuples()
    ]


def placeholder_duration(rows: pd.DataFrame) -> Found:
    """Judged on the failures, since planned jobs may well all take the same time."""
    failures = (rows["end"] - rows["start"])[(rows["kind"] == Kind.FAILURE) & (rows["end"] > rows["start"])]
    lengths = failures.value_counts()
    if len(failures) < 20 or 2 * lengths.iloc[0] <= len(failures):
        return []
    return [
        {
            "subject": f"{lengths.index[0] / HOUR:g}",
            "rows": lengths.iloc[0],
            "value": lengths.iloc[0] / len(failures),
            "remedy": 'rank_by = "count"',
        }
    ]


def active_spans(timeline: Timeline, is_catch_all: Bools, finds_dormant: bool) -> ActiveSpans:
    """An asset with a meter is never dormant, since the meter shows whether it runs."""
    rows, fleet = timeline.rows, timeline.fleet
    if not finds_dormant:
        return ActiveSpans(fleet.since, fleet.until, is_catch_all)
    rows = rows.loc[~(timeline.clock.is_metered | is_catch_all)[rows["asset"]], ["asset", "start", "end"]]
    by_asset = rows.assign(gap=rows.groupby("asset")["start"].diff()).groupby("asset")
    seen = by_asset.agg(
        rows=("start", "size"), first=("start", "min"), last=("end", "max"), gap=("gap", "max")
    )
    seen = seen[seen["rows"] >= DORMANT_ROWS]
    at, limit = seen.index.to_numpy(), np.maximum(DORMANT_DAYS * DAY, 2 * seen["gap"].to_numpy())
    since, until = fleet.since.copy(), fleet.until.copy()
    since[at] = np.where(seen["first"] - since[at] > limit, seen["first"], since[at])
    until[at] = np.where(until[at] - seen["last"] > limit, seen["last"], until[at])
    return ActiveSpans(since, until, is_catch_all)


def dormant(timeline: Timeline, active: ActiveSpans) -> Found:
    """`value` is the days of silence: positive up to the cut-off, negative before the first event."""
    fleet, zone = timeline.fleet, timeline.window.timezone
    counts = np.bincount(timeline.rows["asset"].to_numpy(), minlength=len(fleet.assets))
    before, after = fleet.since - active.since, fleet.until - active.until
    found: Found = []
    for silence in (after, before):
        for asset in sorted(np.flatnonzero(silence), key=lambda each: -abs(silence[each])):
            first_day = str(day_of(active.since[asset], zone)) if before[asset] else ""
            last_day = str(day_of(active.until[asset], zone)) if after[asset] else ""
            if silence is before and first_day == last_day:
                continue  # Its one day of events has a row already, with this key and this remedy.
            found.append(
                {
                    "asset": fleet.assets[asset],
                    "subject": last_day if silence is after else first_day,
                    "rows": counts[asset],
                    "value": silence[asset] / DAY,
                    "remedy": csv_line(fleet.assets[asset], first_day, last_day),
                }
            )
    return found


def repeat_failures(logged: pd.DataFrame, fleet: Fleet) -> Found:
    """Quick failures that a constant rate, the item's own, would give less than one time in ten."""
    again = logged.loc[logged["is_failure"] & logged["follows_repair"], ["item", "hours"]]
    quick = (again["hours"] <= REPEAT_HOURS).groupby(again["item"]).agg(["sum", "size"])
    quick = quick[~is_uncoded(fleet.items).to_numpy()[quick.index]]
    quick = quick[(quick["sum"] >= 5) & (3 * quick["sum"] >= quick["size"] + 1)]
    observed = logged.assign(hours=logged["hours"] - logged["entry_hours"])
    totals = observed.groupby("item")[["is_failure", "hours"]].sum().loc[quick.index]
    chance = -np.expm1(-REPEAT_HOURS * totals["is_failure"] / totals["hours"])
    is_telling = bdtrc(quick["sum"].to_numpy() - 1, quick["size"].to_numpy(), chance.to_numpy()) < 0.1
    quick = quick[is_telling].sort_values("sum", ascending=False, kind="stable")
    return _by_item(fleet, quick["sum"], quick["sum"] / (quick["size"] + 1), 'off = ["repeat_failures"]')


def coarse_dates(rows: pd.DataFrame, logged: pd.DataFrame, fleet: Fleet) -> Found:
    if not rows["is_date_only"].any():
        return []
    failures = _failures(rows, "item", "is_date_only").groupby("item")["is_date_only"].agg(["mean", "size"])
    is_coarse = failures.index[failures["mean"] > 0.5]
    complete = logged[logged["is_failure"] & logged["item"].isin(is_coarse)]
    lives = complete.groupby("item")["hours"].agg(["median", "size"])
    days = (lives["median"] / 24)[(lives["median"] < COARSE_DAYS * 24) & (lives["size"] >= 3)]
    counts = failures.loc[days.index, "size"].sort_values(ascending=False, kind="stable")
    return _by_item(fleet, counts, days[counts.index], 'start = ["<date>", "<time>"]')


def similar_names(events: pd.DataFrame, register: pd.DataFrame) -> Found:
    found: Found = []
    for field in ("asset", "component"):
        counts = dict.fromkeys(register[field], 0) | events[field].value_counts().to_dict()
        found += [
            {
                field: name,
                "subject": meant,
                "rows": counts[name],
                "remedy": csv_line("merge", name, field, meant, "one name spelt two ways"),
            }
            for name, meant in similar_pairs(counts)
        ]
    return found


def toml_list(texts: Iterable[str]) -> str:
    return json.dumps(list(texts), ensure_ascii=False)


def csv_line(*cells: str) -> str:
    line = io.StringIO()
    csv.writer(line).writerow(cells)
    return line.getvalue().rstrip("\r\n")


def _failures(rows: pd.DataFrame, *columns: str) -> pd.DataFrame:
    return rows.loc[rows["kind"] == Kind.FAILURE, list(columns)]


def _by_item(fleet: Fleet, rows: pd.Series, values: pd.Series, remedy: str) -> Found:
    named = fleet.name_items(rows.index.to_numpy(np.int64))
    return named.assign(rows=rows.to_numpy(), value=values.to_numpy(), remedy=remedy).to_dict("records")

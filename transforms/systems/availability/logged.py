"""What the log itself says of a diagram: each item's stops, and those stops replayed through the blocks."""

import numpy as np
import pandas as pd

from wearout.transforms.core.arrays import Floats, Ints
from wearout.transforms.core.localtime import HOUR, period_name, to_seconds
from wearout.transforms.history.calendar import scheduled_time
from wearout.transforms.history.fleet import Fleet
from wearout.transforms.history.spans import Spans
from wearout.transforms.ingest.window import Window
from wearout.transforms.settings.site import Calendar
from wearout.transforms.systems.structure.nodes import Structure
from wearout.transforms.tables.schema import ITEM_NAMES, Tables


class LoggedStops:
    """Times are on the clock of scheduled seconds, on which a stop that spans a night off is unbroken."""

    def __init__(self, tables: Tables, window: Window, calendar: Calendar) -> None:
        self._window, self._clock, self._kpis = window, scheduled_time(calendar, window), tables["kpis"]
        fleet = Fleet.of(tables["events"], tables["given_lives"], tables["register"], window)
        watched = self._clock.before(fleet.until) - self._clock.before(fleet.since)
        self._watched_hours = pd.Series(watched / HOUR, fleet.assets)
        stops = tables["stops"][tables["stops"]["kind"] != "idle"]
        start, end = to_seconds(stops["started_at"]), to_seconds(stops["ended_at"])
        events, has_no_end = tables["events"], np.isnan(end)
        untimed = pd.Index(events.loc[events["downtime_hours"].isna(), "event_id"])
        is_open = has_no_end & (stops["owned_hours"] > 0).to_numpy()
        is_open[has_no_end] |= untimed.get_indexer(stops.loc[has_no_end, "event_id"]) < 0
        end = np.where(is_open, window.cutoff, np.fmax(end, start))
        self._stops = stops[[*ITEM_NAMES, "kind", "owned_hours"]].assign(
            start=self._clock.before(start.astype(np.int64)),
            end=self._clock.before(end.astype(np.int64)),
            is_open=is_open,
        )
        self._has_hours = bool(self._kpis["unplanned_hours"].notna().any())

    def describe(self, items: pd.DataFrame) -> pd.DataFrame:
        """Add the columns that `rates_of` needs. An item never repaired takes the site's mean repair time."""
        sums = self._kpis.groupby("asset")[
            ["scheduled_hours", "unplanned_hours", "planned_hours", "delay_hours"]
        ].sum()
        down = sums["unplanned_hours"] + sums["planned_hours"]
        run = (sums["scheduled_hours"] - down - sums["delay_hours"]).where(lambda hours: hours > 0)
        duty = (run / (self._watched_hours - down)).clip(upper=1)
        is_planned = (self._stops["kind"] != "failure") & (self._stops["owned_hours"] > 0)
        counts = self._stops[ITEM_NAMES].assign(
            jobs=is_planned, hours=self._stops["owned_hours"] * is_planned, open=self._stops["is_open"]
        )
        own = items[ITEM_NAMES].merge(counts.groupby(ITEM_NAMES, as_index=False).sum(), "left", ITEM_NAMES)
        hours_run = run.reindex(items["asset"]).to_numpy(float)
        return items.assign(
            repair_hours=items["mean_repair_hours"].fillna(items["mean_repair_hours"].mean()),
            planned_jobs=np.nan_to_num(own["jobs"].to_numpy(float) / hours_run),
            planned_hours=np.nan_to_num(own["hours"].to_numpy(float) / hours_run),
            duty=duty.reindex(items["asset"]).fillna(1).to_numpy(float),
            is_down=own["open"].to_numpy(float) > 0,
        )

    def covers(self, assets: pd.Series) -> bool:
        """Whether a log with durations watches any of these."""
        return self._has_hours and bool(self._watched_hours.reindex(assets).sum() > 0)

    def replay(self, nodes: Structure, items: pd.DataFrame, only_failures: bool = False) -> list[Spans]:
        """Find when each node was down. A stop that names no component stops all those of its asset."""
        stops = self._stops[self._stops["kind"] == "failure"] if only_failures else self._stops
        rows, start, end = (
            stops.groupby(ITEM_NAMES).indices,
            stops["start"].to_numpy(),
            stops["end"].to_numpy(),
        )
        assets, components = items["asset"].tolist(), items["component"].tolist()
        down: list[Spans] = []
        for node in nodes:
            if node.members:
                starts, ends = zip(
                    *((down[each].starts, down[each].ends) for each in node.members), strict=True
                )
                too_many = len(node.members) - node.needed + 1
                down.append(_overlap(np.concatenate(starts), np.concatenate(ends), too_many))
            else:
                names = {(assets[node.item], components[node.item]), (assets[node.item], "")}
                own = np.concatenate([rows.get(name, np.empty(0, np.int64)) for name in names])
                down.append(_overlap(start[own], end[own], 1))
        return down

    def totals(self, down: list[Spans], unplanned: list[Spans]) -> dict[str, Floats]:
        """Add up each node's stops over the whole log."""
        first, last = self._clock.before(np.array([self._window.start, self._window.cutoff]))
        seconds, failed = (np.array([(s.ends - s.starts).sum() for s in each]) for each in (down, unplanned))
        return {
            "logged": 1 - seconds / (last - first),
            "downtime_hours": seconds / HOUR,
            "unplanned_hours": failed / HOUR,
            "stops": np.array([len(each.starts) for each in down], float),
        }

    def by_month(self, down: Spans, unplanned: Spans) -> pd.DataFrame:
        edges = self._clock.before(self._window.edges)
        scheduled, seconds = np.diff(edges), np.diff(down.before(edges))
        return pd.DataFrame(
            {
                "period": [period_name(month) for month in self._window.months],
                "scheduled_hours": scheduled / HOUR,
                "downtime_hours": seconds / HOUR,
                "unplanned_hours": np.diff(unplanned.before(edges)) / HOUR,
                "stops": np.diff(np.searchsorted(down.starts, edges)),
                "availability": 1 - seconds / np.where(scheduled > 0, scheduled, np.nan),
            }
        )


def _overlap(starts: Ints, ends: Ints, least: int) -> Spans:
    """Find the stretches that at least `least` of these spans cover."""
    times = np.unique(np.append(starts, ends))
    covering = np.searchsorted(np.sort(starts), times, "right") - np.searchsorted(
        np.sort(ends), times, "right"
    )
    edges = times[np.diff(covering >= least, prepend=False)]
    return Spans(edges[::2], edges[1::2])

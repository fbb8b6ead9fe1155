"""Ranks what failures lost, by asset, component and mode."""

import numpy as np
import pandas as pd

from wearout.transforms.core.localtime import HOUR
from wearout.transforms.history.timeline import Timeline
from wearout.transforms.settings.site import Counting
from wearout.transforms.tables.codes import Kind, Level, RankedBy, Span

_KEYS = {Level.ASSET: ["asset"], Level.COMPONENT: ["asset", "item"], Level.MODE: ["asset", "item", "mode"]}
_LOSSES = {RankedBy.HOURS: "seconds", RankedBy.COUNT: "failures", RankedBy.COST: "cost"}


def rank_losses(timeline: Timeline, counting: Counting, has_durations: bool) -> pd.DataFrame:
    stops, clock, fleet, window = timeline.stops, timeline.clock, timeline.fleet, timeline.window
    is_failure = (stops["kind"] == Kind.FAILURE).to_numpy()
    failures = stops.loc[is_failure, ["asset", "item", "mode", "logged_start", "cost"]]
    modes = failures["mode"].cat.categories
    # Item and mode as one number, which groups faster than two columns.
    entry = failures["item"].to_numpy() * len(modes) + failures["mode"].cat.codes.to_numpy()
    owned_from, owned_until = clock.owned.starts[is_failure], clock.owned.ends[is_failure]
    asset, has_costs = failures["asset"].to_numpy(), bool(failures["cost"].notna().any())
    is_possible = {
        RankedBy.COST: (failures["cost"] > 0).any(),
        RankedBy.HOURS: has_durations,
        RankedBy.COUNT: True,
    }
    ranked_by = next(each for each in (RankedBy(counting.rank_by), *is_possible) if is_possible[each])

    parts = []
    for span, since in {
        Span.MONTH: window.since(1),
        Span.YEAR: window.since(12),
        Span.ALL: window.start,
    }.items():
        first = clock.scheduled(np.arange(len(fleet.assets)), np.full(len(fleet.assets), since))[asset]
        began = failures["logged_start"].to_numpy() >= since
        seconds = np.maximum(owned_until, first) - np.maximum(owned_from, first)
        at = np.flatnonzero(began | (seconds > 0))
        losses = pd.DataFrame(
            {
                "failures": began[at].astype(np.int64),
                "seconds": seconds[at],
                "cost": np.nan_to_num(failures["cost"].to_numpy()[at]) * began[at],
            },
            copy=False,
        )
        by_mode = losses.groupby(entry[at]).sum()
        item, mode = np.divmod(by_mode.index.to_numpy(), max(len(modes), 1))
        by_mode = by_mode.assign(asset=fleet.asset_of_item[item], item=item, mode=mode)
        for level, keys in _KEYS.items():
            entries = by_mode.groupby(keys, as_index=False)[list(_LOSSES.values())].sum()
            entries = _ranked(entries, _LOSSES[ranked_by], counting.critical_share)
            parts.append(
                entries.assign(
                    window=span,
                    level=level,
                    asset=fleet.assets.take(entries["asset"]),
                    component=fleet.items["component"].array.take(entries["item"]) if "item" in keys else "",
                    mode=modes.take(entries["mode"]) if "mode" in keys else "",
                    downtime_hours=entries["seconds"] / HOUR if has_durations else np.nan,
                    cost=entries["cost"] if has_costs else np.nan,
                    ranked_by=ranked_by,
                )
            )
    return pd.concat(parts, ignore_index=True)


def _ranked(entries: pd.DataFrame, column: str, critical_share: float) -> pd.DataFrame:
    """Ties go by count and then by name, in which order `entries` come."""
    entries = entries.sort_values([column, "failures"], ascending=False, kind="stable", ignore_index=True)
    size = entries[column].clip(lower=0)
    total = size.sum()
    before = (size.cumsum() - size) / (total or np.nan)
    return entries.assign(
        rank=np.arange(1, len(entries) + 1),
        share=size / (total or np.nan),
        is_critical=(before < critical_share - 1e-12) & (size > 0),
    )

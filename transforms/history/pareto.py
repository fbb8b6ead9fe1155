"""Failures in, the `pareto` table out."""

import numpy as np
import pandas as pd

from wearout.transforms.core.localtime import HOUR
from wearout.transforms.history.clock import Clock
from wearout.transforms.history.fleet import Fleet
from wearout.transforms.ingest.window import Window
from wearout.transforms.settings.site import Counting

_LEVELS = {"asset": ["asset"], "component": ["asset", "item"], "mode": ["asset", "item", "mode"]}
_RANKED = {"hours": "seconds", "count": "failures", "cost": "cost"}


def rank_losses(
    stops: pd.DataFrame,
    clock: Clock,
    fleet: Fleet,
    window: Window,
    counting: Counting,
    has_durations: bool,
) -> pd.DataFrame:
    is_failure = (stops["kind"] == "failure").to_numpy()
    failures = stops.loc[is_failure, ["asset", "item", "mode", "began", "cost"]]
    modes = failures["mode"].cat.categories
    entry = failures["item"].to_numpy() * len(modes) + failures["mode"].cat.codes.to_numpy()
    owned_from, owned_until = clock.owned.starts[is_failure], clock.owned.ends[is_failure]
    asset, has_costs = failures["asset"].to_numpy(), bool(failures["cost"].notna().any())
    has_cost_to_rank = bool((failures["cost"] > 0).any())
    ranked_by = counting.rank_by
    if (ranked_by == "hours" and not has_durations) or (ranked_by == "cost" and not has_cost_to_rank):
        ranked_by = "cost" if has_cost_to_rank else "hours" if has_durations else "count"

    parts = []
    for name, since in (("month", window.since(1)), ("year", window.since(12)), ("all", window.start)):
        first = clock.scheduled(np.arange(len(fleet.assets)), np.full(len(fleet.assets), since))[asset]
        began = failures["began"].to_numpy() >= since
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
        for level, keys in _LEVELS.items():
            entries = by_mode.groupby(keys, as_index=False)[list(_RANKED.values())].sum()
            entries = _ranked(entries, _RANKED[ranked_by], counting.critical_share)
            parts.append(
                entries.assign(
                    window=name,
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

"""The tables of the earlier stages in, one row of all that is known of each item out."""

import numpy as np
import pandas as pd

from wearout.transforms.core.localtime import YEAR_HOURS
from wearout.transforms.history.fleet import item_numbers
from wearout.transforms.settings.names import name_key
from wearout.transforms.settings.planning import Planning
from wearout.transforms.systems.reliability.lives import constant_rate_means
from wearout.transforms.tables.schema import ITEM_NAMES, Tables

_TREND = [
    "verdict",
    "operating_hours",
    "power_law_shape",
    "power_law_scale",
]


def known_items(
    tables: Tables, earlier_advice: pd.DataFrame, planning: Planning
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The items, and the lives with each one's `item`."""
    earlier = earlier_advice[[*ITEM_NAMES, "reason", "interval_hours"]]
    items = (
        tables["items"]
        .merge(tables["register"], "left", ITEM_NAMES)
        .merge(tables["trends"][[*ITEM_NAMES, *_TREND]], "left", ITEM_NAMES)
        .merge(earlier.set_index(ITEM_NAMES).add_prefix("earlier_").reset_index(), "left", ITEM_NAMES)
    )
    findings, lives = tables["findings"], _numbered_lives(tables["lives"], items)

    def has(reason: str) -> object:
        return np.isin(items.index, item_numbers(findings[findings["reason"] == reason], items))

    def total(values: pd.Series) -> pd.Series:
        return pd.Series(np.bincount(lives["item"], values, len(items)))

    items = items.assign(
        type=items["type"].fillna(""),
        is_pinned=items["family"].notna(),
        is_in_service=~items["is_dormant"] & ~items["is_retired"],
        is_mixture=(items["component"] == "") & items["asset"].duplicated(keep=False),
        preventive_hours=items["preventive_hours"].fillna(items["mean_replacement_hours"]),
        crew_size=items["crew_size"].fillna(1),
        current_task=items["current_task"].fillna("replace").where(items["current_interval_hours"].notna()),
        hours_a_year=YEAR_HOURS * items["running_share"].where(items["running_share"] > 0, 1),
        hours_per_failure=constant_rate_means(
            total(lives["hours"] - lives["entry_hours"]), total(lives["is_failure"])
        ),
        has_coarse_dates=has("coarse_dates"),
        has_repeat_failures=has("repeat_failures"),
    )
    return items.assign(**_pools(items)), lives


def _numbered_lives(lives: pd.DataFrame, items: pd.DataFrame) -> pd.DataFrame:
    is_first = (lives["sequence"] == 1).to_numpy()
    firsts = item_numbers(lives[ITEM_NAMES].take(np.flatnonzero(is_first)), items)
    return lives[["hours", "entry_hours", "is_failure"]].assign(item=firsts[np.cumsum(is_first) - 1])


def _pools(items: pd.DataFrame) -> dict[str, object]:
    """Items of one type share evidence, unless their own lives are no sample of one distribution."""
    written, names = items["type"].factorize()
    kind = pd.factorize(pd.Series([name_key(name) or None for name in names], dtype=object))[0][written]
    is_apart = (
        items["verdict"].isin(["worsening", "improving"]) | items["has_coarse_dates"] | items["is_mixture"]
    )
    pool = pd.Series(np.where(is_apart, -1, kind))
    pooled = items["complete_lives"].groupby(pool).transform("sum")
    is_alone = (pool < 0) | ~pool.duplicated(keep=False)
    return {
        "kind": kind,
        "pool": pool.mask(is_alone, -1),
        "pooled_lives": items["complete_lives"].where(is_alone, pooled),
    }

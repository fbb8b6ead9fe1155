"""Describes the last twelve months' losses: their pattern, their parts and their repeats."""

import numpy as np
import pandas as pd

from wearout.transforms.core.localtime import month_number, period_name
from wearout.transforms.history.summaries.items import REPEAT_HOURS
from wearout.transforms.ingest.window import Window
from wearout.transforms.life.numerics import ignore_float_errors

_ROUNDING = 1 + 1e-9


@ignore_float_errors
def jackknife(year: pd.DataFrame) -> pd.DataFrame:
    """Knights' limits: an item is chronic above the mean count, and acute above the mean downtime."""
    items = year[(year["level"] == "component") & (year["failures"] > 0) & (year["downtime_hours"] > 0)]
    items = items.sort_values("downtime_hours", ascending=False, kind="stable")
    failures, hours = items["failures"].to_numpy(float), items["downtime_hours"].to_numpy(float)
    failures_limit, hours_limit = failures.sum() / len(items), hours.sum() / failures.sum()
    is_chronic, is_acute = failures > failures_limit, hours / failures > hours_limit * _ROUNDING
    return items.assign(
        hours_per_failure=hours / failures,
        failures_limit=failures_limit,
        hours_limit=hours_limit,
        pattern=np.select(
            [is_chronic & is_acute, is_chronic, is_acute], ["both", "chronic", "acute"], "neither"
        ),
    )


def asset_parts(year: pd.DataFrame, critical_share: float) -> pd.DataFrame:
    """The Pareto's rule again, within each critical asset whose log names any part."""
    assets = year.loc[(year["level"] == "asset") & year["is_critical"], "asset"]
    parts = year[(year["level"] == "component") & year["asset"].isin(assets) & (year["share"] > 0)]
    parts = parts[parts["asset"].isin(parts.loc[parts["component"] != "", "asset"])]
    share = parts["share"] / parts.groupby("asset")["share"].transform("sum")
    before = share.groupby(parts["asset"]).cumsum() - share
    parts = parts.assign(share=share, is_critical=before * _ROUNDING < critical_share)
    return parts.take(np.argsort(pd.Index(assets).get_indexer(parts["asset"]), kind="stable"))


@ignore_float_errors
def repeats(items: pd.DataFrame, kpis: pd.DataFrame, window: Window) -> pd.DataFrame:
    """n failures at random in T running hours leave n - 1 gaps, each over h with chance (1 - h / T)^n."""
    items = items[items["repeats"] > 0].sort_values("rank")
    year = kpis[kpis["period"] > period_name(month_number(window.period) - 12)]
    stopped = (
        year["unplanned_hours"].fillna(0)
        + year["planned_hours"].fillna(0)
        + year["dormant_hours"]
        + year["delay_hours"]
    )
    running = (
        items["asset"].map((year["scheduled_hours"] - stopped).groupby(year["asset"]).sum()).astype(float)
    )
    is_soon = 1 - (1 - REPEAT_HOURS / running.clip(lower=REPEAT_HOURS)) ** items["failures"]
    expected = (items["failures"] - 1) * is_soon
    items = items.assign(share=items["repeats"] / items["failures"], expected_repeats=expected)
    return items.take(np.argsort((expected - items["repeats"]).to_numpy(float), kind="stable"))

"""Count each item's failures, hours down and exposure month by month."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from wearout.transforms.core.arrays import Floats, Ints
from wearout.transforms.core.localtime import HOUR, month_number, months_of, to_seconds
from wearout.transforms.ingest.window import Window
from wearout.transforms.plan.items import Items
from wearout.transforms.tables.schema import Tables

_MOST_MONTHS = 120


@dataclass(frozen=True, eq=False)
class MonthlyHistory:
    """A month in each row, an item in each column."""

    months: Ints
    calendar_hours: Floats
    exposure: Floats
    """The scheduled hours in which the item was observed."""
    failures: Floats
    hours: Floats
    squares: Floats
    """Of the hours of each failure."""
    site_hours: Floats
    """By month, as in `kpis`; NaN where the log has no durations."""

    @classmethod
    def of(cls, tables: Tables, stops: pd.DataFrame, items: Items, window: Window) -> Self:
        kpis, site = tables["kpis"], tables["site_kpis"]
        months, edges = window.months[-_MOST_MONTHS:], window.edges[-_MOST_MONTHS - 1 :]
        asset_of_item, assets = items.names["asset"].factorize()
        by_asset = np.zeros((len(months), len(assets)))
        month, periods = kpis["period"].factorize()
        month = np.array([month_number(each) for each in periods], np.int64)[month] - months[0]
        awake = (kpis["scheduled_hours"] - kpis["dormant_hours"].fillna(0)).clip(lower=0).to_numpy(float)
        by_asset[month[month >= 0], assets.get_indexer(kpis["asset"])[month >= 0]] = awake[month >= 0]
        installed, retired = to_seconds(items.installed_at), to_seconds(items.retired_at)
        is_there = ~(installed >= edges[1:, None]) & ~(retired <= edges[:-1, None])

        failed = stops[["item", "started_at", "owned_hours"]][(stops["kind"] == "failure").to_numpy(bool)]
        month = months_of(to_seconds(failed["started_at"]), window.timezone) - months[0]
        cell, hours = (
            (month * len(items) + failed["item"].to_numpy())[month >= 0],
            failed["owned_hours"].to_numpy()[month >= 0],
        )
        totals = (
            np.bincount(cell, each, len(months) * len(items)).astype(float).reshape(len(months), -1)
            for each in (np.ones(len(cell)), hours, hours**2)
        )
        site = site[site["window"] == "month"]
        site_hours = site["unplanned_hours"].set_axis([month_number(each) for each in site["period"]])
        failures, hours, squares = totals
        exposure = by_asset[:, asset_of_item] * is_there
        return cls(
            months,
            np.diff(edges) / HOUR,
            exposure,
            failures,
            hours,
            squares,
            site_hours.reindex(months).to_numpy(float),
        )

"""Rough headline figures of one file's rows, by which readings are compared and checked.

They are on the wall clock, and know no calendar or corrections. The run's own figures come from `history`.
"""

import numpy as np
import pandas as pd

from wearout.transforms.core.arrays import Bools, Floats
from wearout.transforms.core.localtime import DAY, months_of


def rough_intervals(rows: pd.DataFrame) -> tuple[Floats, Floats]:
    """Return each row's start and its length in seconds, which is NaN where it is unknown."""
    day, clock, end_day, end_clock, duration = (
        rows[name].to_numpy() for name in ("start_day", "start_clock", "end_day", "end_clock", "duration")
    )
    if "state_seconds" in rows:
        duration = np.where(np.isnan(duration), rows["state_seconds"], duration)
    days = end_day - day
    timed = np.nan_to_num(days) + end_clock - clock
    timed = np.where((timed < 0) & ~(np.abs(days) > 0), timed + DAY, timed)
    length = np.where(timed >= 0, timed, np.where(duration >= 0, duration, np.where(days > 0, days, np.nan)))
    start = day + np.nan_to_num(clock)
    return np.where(np.isnan(day), end_day + np.nan_to_num(end_clock) - np.nan_to_num(length), start), length


def are_failures(rows: pd.DataFrame) -> Bools:
    return (rows["kind"].isin(["failure", ""]) & ~rows["is_cancelled"] & rows["skipped"].isna()).to_numpy()


def own_seconds(asset: pd.Series, start: Floats, length: Floats) -> Floats:
    """Give each stop the part of its length that no earlier stop of its asset covers."""
    stops = pd.DataFrame(
        {"asset": pd.factorize(asset)[0], "start": start, "end": start + np.nan_to_num(length)}
    )
    stops = stops.sort_values(["asset", "start"], kind="stable")
    reached = stops.groupby("asset")["end"].cummax().groupby(stops["asset"]).shift()
    return (stops["end"] - np.fmax(stops["start"], reached)).clip(lower=0).fillna(0).sort_index().to_numpy()


def monthly_figures(rows: pd.DataFrame) -> pd.DataFrame:
    """Sum `failures`, their `seconds`, the `cost` and the distinct `assets` for each month."""
    start, length = rough_intervals(rows)
    is_counted = (
        ~rows["is_cancelled"] & ~rows["is_filtered"] & rows["skipped"].isna() & (rows["kind"] != "ignore")
    ).to_numpy()
    is_counted = (
        is_counted & ~np.isnan(start) & ((rows["asset"] != "") | ~rows["has_asset_column"]).to_numpy()
    )
    rows, start, length = rows[is_counted], start[is_counted], length[is_counted]
    is_failure = are_failures(rows)
    length = np.where(is_failure & ~rows["is_too_long"], length, 0)
    has_clock = rows["start_clock"].notna().to_numpy()
    figures = pd.DataFrame(
        {
            "failures": is_failure.astype(float),
            "seconds": np.where(has_clock, own_seconds(rows["asset"], start, length), np.nan_to_num(length)),
            "cost": rows["cost"].fillna(0).abs().to_numpy(),
            "assets": pd.factorize(rows["asset"])[0],
        }
    )
    by_month = figures.groupby(months_of(start, "UTC"))
    return by_month[["failures", "seconds", "cost"]].sum().join(by_month["assets"].nunique())

"""Finds, for the rows of an older export, the rows of a newer one that are the same record."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from wearout.transforms.core.arrays import Bools, Ints
from wearout.transforms.core.localtime import DAY
from wearout.transforms.ingest.exports.spans import covered_span

NONE = -1
"""No key, or no row."""

_NEAR_DAYS, _FAR_DAYS = 7, 92
_DAYS_OF_A_STANDING_ORDER = 3


class Records:
    """The rows of all the exports, as numbers that are equal where their values are."""

    def __init__(self, rows: pd.DataFrame, asset: pd.Series, digest: Ints, kept: Ints) -> None:
        """`kept` has, for each row, the place of the one that stands for all that are identical to it."""
        self.kept = kept
        day = rows["start_day"].fillna(rows["end_day"]).to_numpy()
        self.start = day + np.nan_to_num(rows["start_clock"].to_numpy())
        self.is_timed = rows["start_clock"].notna().to_numpy()
        self.log, self.asset = rows["log"].to_numpy(), pd.factorize(asset)[0]
        self.text = np.where(rows["description"] == "", NONE, pd.factorize(rows["description"])[0])
        self.order = _order_numbers(rows["work_order"])
        is_dated, has_order = ~np.isnan(day), self.order != NONE
        length = rows["duration"].to_numpy()
        self.keys = {
            "identical": kept,
            "content": _key(np.ones(len(rows), bool), digest),
            "order and day": _key(has_order, self.order, self.asset, day),
            "start": _key(is_dated & self.is_timed, self.asset, self.start),
            "day and text": _key(is_dated & (self.text != NONE), self.asset, day, self.text),
            "day and length": _key(is_dated & ~self.is_timed & (length > 0), self.asset, day, length),
        }
        logs = pd.Series(self.log).groupby(self.order)
        self.is_order_shared = has_order & (logs.transform("min") != logs.transform("max")).to_numpy()
        if self.is_order_shared.any():
            orders = pd.DataFrame({"order": self.order, "log": self.log, "day": day})
            in_file = orders.groupby(["order", "log"])["day"]
            # A number that goes on being used, as for all greasing, names no one job.
            days = in_file.transform("nunique").groupby(self.order).transform("max")
            is_standing = (days >= _DAYS_OF_A_STANDING_ORDER) | (
                orders.groupby("order")["day"].transform("nunique") > _DAYS_OF_A_STANDING_ORDER
            )
            has_order &= ~is_standing.to_numpy()
            is_lone = has_order & (in_file.transform("size") == 1).to_numpy()
        else:
            is_lone = has_order
        self.keys["order and asset"] = _key(has_order, self.order, self.asset)
        self.keys["order"] = np.where(is_lone, self.order, NONE)


@dataclass(frozen=True, eq=False)
class Export:
    name: str
    source: int
    records: Records
    rows: Ints
    """Their places among the records."""

    @cached_property
    def span(self) -> tuple[float, float]:
        return covered_span(self.records.start[self.rows])

    @cached_property
    def recency(self) -> tuple[float, float, int]:
        """The greater is newer: it reaches later, or else has a later order."""
        last = np.nan_to_num(self.records.start[self.rows], nan=-np.inf).max()
        return np.nan_to_num(self.span[1], nan=-np.inf), last, self.records.order[self.rows].max()

    @cached_property
    def assets(self) -> Ints:
        return np.unique(self.records.asset[self.rows])

    @cached_property
    def shared_orders(self) -> set[int]:
        """Those that another export has too."""
        return set(self.records.order[self.rows[self.records.is_order_shared[self.rows]]].tolist())

    @cached_property
    def _sorted_keys(self) -> dict[str, tuple[Ints, Ints]]:
        return {name: np.unique(key[self.rows], return_index=True) for name, key in self.records.keys.items()}

    def covers(self, rows: Ints) -> Bools:
        """Of the day or the minute at either end it may have only a part."""
        starts = self.records.start[rows]
        return (starts > self.span[0]) & (starts < self.span[1])

    def find(self, rows: Ints, *keys: str) -> Ints:
        """Give each of the rows this export's first row with the same key, trying the keys in turn."""
        found = np.full(len(rows), NONE)
        for name in keys:
            left = np.flatnonzero((found == NONE) & (self.records.keys[name][rows] != NONE))
            wanted, (own, firsts) = self.records.keys[name][rows[left]], self._sorted_keys[name]
            at = np.minimum(np.searchsorted(own, wanted), len(own) - 1)
            found[left] = np.where(own[at] == wanted, self.rows[firsts[at]], NONE)
        return found


def same_orders(older: Export, newer: Export) -> Ints:
    """Give each row of `older` the row of `newer` that is its order, edited or moved; else `NONE`.

    The number alone is not enough, since plants start their numbers again and lines count apart.
    """
    records, old = older.records, older.rows
    found = newer.find(old, "order and day")
    by_number = newer.find(old, "order and asset", "order")
    at = np.flatnonzero((found == NONE) & (by_number != NONE))
    was, now = old[at], by_number[at]
    days = np.abs(records.start[was] - records.start[now]) / DAY
    is_same_asset = records.asset[was] == records.asset[now]
    has_texts = (records.text[was] != NONE) & (records.text[now] != NONE)
    is_same_text = has_texts & (records.text[was] == records.text[now])
    is_unbelied = is_same_text | ~has_texts
    signs = np.sum(
        [is_same_asset, is_same_text, days <= _NEAR_DAYS, (days == 0) & records.is_timed[was]], axis=0
    )
    unlike = int((signs < 2).sum())
    if unlike >= 2 and 2 * unlike > len(at) + (found != NONE).sum():
        return found
    is_edited = is_same_asset & ((signs >= 2) | is_unbelied) & ~(days > _FAR_DAYS)
    is_moved = (days == 0) & is_unbelied
    if np.isin(older.assets, newer.assets).any():
        is_moved |= (signs >= 2) & ~(days > _FAR_DAYS)
    elif len(at) > 2:  # Two lines may well count from the same number on the same days.
        is_moved &= is_same_text
    found[at] = np.where(is_edited | is_moved, now, NONE)
    return found


def same_stops(older: Export, newer: Export) -> Ints:
    """Likewise by asset and time, for rows that their orders do not tell apart."""
    order, kept = older.records.order, older.records.kept
    found = newer.find(older.rows, "identical", "content", "start", "day and text", "day and length")
    was, now = order[older.rows], order[found]
    is_other_order = (was != NONE) & (now != NONE) & (was != now)
    # A row that the older export has as well is no new version of its twin.
    is_taken = np.isin(kept[found], kept[older.rows]) & (kept[found] != kept[older.rows])
    return np.where(is_other_order | is_taken, NONE, found)


def _order_numbers(texts: pd.Series) -> Ints:
    """Number the orders from the earliest. "TBA", "0" and "9999" are no orders."""
    at, distinct = pd.factorize(texts)
    orders = pd.DataFrame({"length": distinct.str.len(), "text": distinct})
    is_order = orders["text"].str.contains("[1-9]") & ~orders["text"].str.fullmatch(r"\D*9{4,}")
    ranks = np.argsort(orders.sort_values(["length", "text"]).index.to_numpy())
    return np.where(is_order, ranks, NONE)[at]


def _key(is_keyed: Bools, *parts: np.ndarray) -> Ints:
    """One number for each combination of the parts."""
    key, at = np.full(len(is_keyed), NONE), np.flatnonzero(is_keyed)
    combined = np.zeros(len(at), np.int64)
    for part in parts:
        numbers, distinct = pd.factorize(part[at], use_na_sentinel=False)
        combined = pd.factorize(combined * len(distinct) + numbers)[0]
    key[at] = combined
    return key

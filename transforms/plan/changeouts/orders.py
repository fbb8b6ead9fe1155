"""Pick out the orders that changed a major component: a part whose changeouts are costly or long.

A part is judged over all the sisters that have it. Such a part of a group of sisters is called a type here.
"""

import re
from collections import Counter

import numpy as np
import pandas as pd

from wearout.transforms.settings.planning import Planning
from wearout.transforms.tables.codes import Kind, WorkAction

TYPE = ["sister_group", "component"]

_FEWEST_TIMES_USUAL, _AMPLE_TIMES_USUAL, _TOP_QUANTILE = 5, 20, 0.95
_FEWEST_HOURS = 8
_LEAST_MAJOR_SHARE = 1 / 3
_LONE_TIMES_LIMIT = 4
_MINOR_SHARE = 0.1
"""An order that takes less than this share of the part's usual changeout is other work on it."""
_LEAST_PLACED_SHARE = 0.6
_EVERY_POSITION = ("both", "all")
_PAIRS = (("left", "right"), ("front", "rear"), ("upper", "lower"), ("inner", "outer"))
_OPPOSITES = dict(_PAIRS) | {second: first for first, second in _PAIRS}


def changeout_orders(events: pd.DataFrame, assets: pd.DataFrame, planning: Planning) -> pd.DataFrame:
    """Select those events, with their `sister_group`. Their `cost` and `hours` are null unless above 0."""
    is_replaced = (events["action"] == WorkAction.REPLACE) | (events["kind"] == Kind.REPLACEMENT)
    is_repair = ~events["kind"].isin([Kind.IDLE, Kind.DELAY])
    sizes = events[["cost", "downtime_hours"]].set_axis(["cost", "hours"], axis=1)
    sizes = sizes.where(sizes > 0)
    orders = events.loc[
        is_replaced & is_repair & (events["component"] != ""),
        ["event_id", "asset", "component", "position", "started_at"],
    ]
    orders = orders.join(sizes).merge(assets[["asset", "sister_group"]], on="asset")
    if orders.empty:
        return orders
    limits = {
        "cost": planning.major_cost or _unusual(sizes["cost"][is_repair]),
        "hours": planning.major_hours or np.maximum(_unusual(sizes["hours"][is_repair]), _FEWEST_HOURS),
    }
    types = orders.groupby(TYPE).ngroup()
    is_major, is_full, is_minor = (pd.Series(False, orders.index) for _ in range(3))
    for name, limit in limits.items():
        size = orders[name]
        large = size.where(size >= limit).groupby(types)
        counts = large.transform("count") >= np.maximum(
            _LEAST_MAJOR_SHARE * size.groupby(types).transform("count"), 1
        )
        # One order alone makes a part major only if it is far beyond the limit.
        counts &= (large.transform("count") > 1) | (large.transform("max") >= _LONE_TIMES_LIMIT * limit)
        least = _MINOR_SHARE * large.transform("median")
        is_major |= counts
        is_full |= counts & (size >= least)
        is_minor |= counts & (size < least)
    return orders[is_major & (is_full | ~is_minor)].reset_index(drop=True)


def _unusual(sizes: pd.Series) -> float:
    """Give the size from which an order is among the largest, and many times the usual one."""
    usual, top = sizes.quantile([0.5, _TOP_QUANTILE])
    return float(np.clip(top, _FEWEST_TIMES_USUAL * usual, _AMPLE_TIMES_USUAL * usual))


def by_position(orders: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """Give one type's orders a row for each position that they changed, and list the type's positions.

    Positions are told in the way that most orders tell them, such as by side or by number, and other orders
    are left out. Where most orders name no position, the part is taken to be one.
    """
    is_for_all = orders["position"].isin(_EVERY_POSITION)
    written = [_positions_in(text) for text in orders["position"].mask(is_for_all, "")]
    forms = Counter(frozenset(map(_sort_of, words)) for own in written for words in own)
    form = max(forms, key=lambda each: (forms[each], -len(each), sorted(each)), default=frozenset())
    named = [sorted({_in_form(words, form) for words in own} - {""}) for own in written]
    known = {position for own in named for position in own}
    positions = sorted(known | {_opposite(position) for position in known})
    named = [positions if is_all else own for own, is_all in zip(named, is_for_all, strict=True)]
    counts = np.array([len(own) for own in named])
    if (counts > 0).mean() < _LEAST_PLACED_SHARE:
        return orders.assign(position=""), [""]
    placed = orders.assign(cost=orders["cost"] / np.maximum(counts, 1)).take(
        np.repeat(np.arange(len(orders)), counts)
    )
    return placed.assign(position=[each for own in named for each in own]).reset_index(drop=True), positions


def _positions_in(text: str) -> list[list[str]]:
    return [each.split() for each in re.split(r"[,+&]", text) if each.strip()]


def _sort_of(word: str) -> str:
    """Give the same for the words that are alternatives to each other."""
    return "number" if word.isdigit() else min(word, _OPPOSITES.get(word, word))


def _in_form(words: list[str], form: frozenset[str]) -> str:
    kept = [word for word in words if _sort_of(word) in form]
    return " ".join(kept) if set(map(_sort_of, kept)) == form else ""


def _opposite(position: str) -> str:
    """A machine that has a left one has a right one."""
    return " ".join(_OPPOSITES[word] if word in _PAIRS[0] else word for word in position.split())

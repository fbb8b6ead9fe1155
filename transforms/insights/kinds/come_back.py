"""Failures soon after a repair, against what chance gives."""

import numpy as np
import pandas as pd
from scipy import special

from wearout.transforms.core.arrays import Bools, Floats, Ints
from wearout.transforms.core.localtime import DAY, HOUR, to_wall
from wearout.transforms.insights.evidence import YEAR, Evidence
from wearout.transforms.insights.kind import Insight, InsightKind, Wording, Words
from wearout.transforms.insights.statistics import FALSE_ALARMS, Cells

RULE = (
    "A repair came back if its item failed again on one of the next seven days. By chance that happens with "
    "1 - (1 - p)^(n - 1), for an item with n days of failure in the last twelve months, where p is that "
    "week's share of the asset's days, or of the other items' failures if larger. Come-backs are 1.4 times "
    "that, beyond chance."
)

_WEEK = 7
_FEWEST_REPAIRS, _FEWEST_COME_BACKS = 20, 5
_MOST_BY_CHANCE = 0.7
"""Of an item that fails nearly every week, a failure within a week says nothing."""
_LEAST_RATIO = 1.4
_FEWEST_OTHERS = 50
_MOST_ITEMS = 10


def find(evidence: Evidence) -> list[Insight] | None:
    if (evidence.is_failure & evidence.in_year).sum() < _FEWEST_REPAIRS:
        return None
    repairs = _repairs(evidence)
    if len(repairs) < _FEWEST_REPAIRS:
        return None
    repairs["variance"] = repairs["expected"] * (1 - repairs["expected"])
    items = repairs.groupby("item")[["came_back", "expected", "variance"]].sum()
    tests = max((repairs["item"].value_counts() >= _FEWEST_COME_BACKS).sum(), 1)
    chances = pd.Series(special.pdtrc(items["came_back"] - 1, items["expected"]) * tests, items.index)
    worst = items[_is_marked(items["came_back"], items["expected"]) & (chances <= FALSE_ALARMS / 2)]
    worst = (worst["came_back"] - worst["expected"]).nlargest(_MOST_ITEMS).index
    found = [_insight(evidence, repairs[repairs["item"] == item], chances[item], False) for item in worst]

    came_back, expected, variance = items.sum()
    # One pair of failures can make two repairs look alike, so the count varies somewhat more than a binomial.
    chance = special.ndtr(-(came_back - expected - 0.5) / np.sqrt(1.2 * variance))
    if len(items) > 1 and _is_marked(came_back, expected) and chance <= FALSE_ALARMS / 2:
        found.append(_insight(evidence, repairs, chance, True))
    return found


def _is_marked(came_back: Floats, expected: Floats) -> Bools:
    return (came_back >= _FEWEST_COME_BACKS) & (came_back >= _LEAST_RATIO * expected)


def _repairs(evidence: Evidence) -> pd.DataFrame:
    """List each item's days of failure, with whether the next came within a week of the repair's end."""
    part, asset = evidence.facets.part.codes, evidence.asset
    has_parts = np.bincount(asset[evidence.is_failure & (part >= 0)], minlength=len(evidence.assets)) > 0
    is_counted = evidence.is_failure & evidence.in_year & evidence.is_in_service[asset]
    cells = Cells.of(is_counted & ((part >= 0) | ~has_parts[asset]), asset, part + 1)
    edges = np.array([evidence.window.since(YEAR), evidence.window.cutoff], float)
    first, end = (to_wall(edges, evidence.window.timezone) // DAY).astype(int)
    hours = np.nan_to_num(evidence.events["downtime_hours"].to_numpy(float)[cells.at])
    days = pd.DataFrame(
        {
            "item": cells.of_event,
            "at": cells.at,
            "day": (evidence.wall[cells.at] // DAY).astype(int) - first,
            "ended": ((evidence.wall[cells.at] + hours * HOUR) // DAY).astype(int) - first,
        }
    )
    days = days.take(np.argsort(days["item"].to_numpy(), kind="stable"))
    days["ended"] = days.groupby("item")["ended"].cummax()
    # A failure that begins on a day when the item is down already is part of the same trouble.
    trouble = np.cumsum(~(days["day"] <= days.groupby("item")["ended"].shift()).to_numpy())
    days = days.groupby(trouble).agg({"item": "first", "at": "first", "day": "first", "ended": "last"})
    following = days.groupby("item")[["day", "at"]].shift(-1)
    days = days.assign(
        came_back=following["day"] - days["ended"] <= _WEEK,
        next_at=following["at"],
        expected=_by_chance(days, evidence.exposure[:, :YEAR], asset[days["at"]], end - first),
    )
    days = days[(days["ended"] + _WEEK < end - first) & (days.groupby("item")["day"].transform("size") > 1)]
    return days[days.groupby("item")["expected"].transform("mean") <= _MOST_BY_CHANCE]


def _by_chance(days: pd.DataFrame, exposure: Floats, asset: Ints, span: int) -> Floats:
    own = days.groupby("item")["day"].transform("size").to_numpy()
    down = (days["ended"] - days["day"]).groupby(days["item"]).transform("sum").to_numpy()
    active = span * (exposure > 0).sum(axis=1)[asset] / max((exposure > 0).any(axis=0).sum(), 1)
    share = _WEEK / np.maximum(active - down - own / 2, _WEEK)
    so_far = np.cumsum(np.bincount(days["day"], minlength=span))
    ended = days["ended"].to_numpy().clip(max=span - 1)
    of_others = (so_far[np.minimum(ended + _WEEK, span - 1)] - so_far[ended]) / max(len(days), 1)
    uses_others = (len(days) - own >= np.maximum(_FEWEST_OTHERS, 4 * own)) & (
        of_others.sum() > share * len(days)
    )
    return 1 - (1 - np.where(uses_others, of_others, share)) ** (own - 1)


def _insight(evidence: Evidence, repairs: pd.DataFrame, chance: float, is_site: bool) -> Insight:
    back = repairs[repairs["came_back"]]
    returns = back["next_at"].to_numpy(int)
    excess = 1 - repairs["expected"].sum() / len(back)
    loss = evidence.in_a_year(excess * evidence.capped_size[returns].sum())
    figures = {"repairs": len(repairs), "came_back": len(back), "expected": repairs["expected"].sum()}
    first = evidence.events.iloc[returns[0]]
    names = {} if is_site else {"asset": first["asset"], "component": first["component"]}
    weight = 0.6 * excess * evidence.weight_of(returns)
    return Insight(
        "come_back",
        loss,
        evidence.unit,
        figures,
        **names,
        weight=weight,
        chance=chance,
        rows=evidence.rows(np.sort(returns)),
    )


def describe(t: Words, insight: Insight) -> Wording:
    figures = insight.figures
    finding = t(
        "In {span}, {n} of {repairs} repairs ({share}) were followed within a week by another failure of the "
        "same item; chance would give {expected}. The log cannot tell a repair that did not hold from a "
        "follow-up order.",
        span=t.span,
        n=t.number(figures["came_back"]),
        repairs=t.number(figures["repairs"]),
        share=t.percent(figures["came_back"] / figures["repairs"]),
        expected=t.percent(figures["expected"] / figures["repairs"]),
    )
    title = (
        t("{place} fails again within a week", place=t.place(insight))
        if insight.asset
        else t("Failures come back within a week")
    )
    step = t(
        "Read the latest pairs with the crew. Where the first repair did not hold, add a test run before "
        "hand-back."
    )
    return Wording(title, finding, step, t("Maintenance supervisor"))


KIND = InsightKind("come_back", RULE, find, describe, lambda t: t("whether failures come back after repairs"))

"""Make the tables `changeouts`, `changeout_lives` and `spares_budget`."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from wearout.transforms.core.arrays import Floats
from wearout.transforms.core.localtime import YEAR_HOURS, to_seconds, to_timestamps
from wearout.transforms.plan.changeouts.lives import type_lives
from wearout.transforms.plan.changeouts.model import FEWEST_REMOVALS, RemovalModel
from wearout.transforms.plan.changeouts.orders import TYPE, by_position, changeout_orders
from wearout.transforms.settings.planning import Planning
from wearout.transforms.tables.changeouts import CHANGEOUT_TABLES
from wearout.transforms.tables.schema import Tables

_LATEST_COSTS = 6
_FEWEST_DRAWS, _MOST_DRAWS, _MOST_CELLS = 200, 4000, 2_000_000
_RANGE = [0.05, 0.95]


class _TypeOutlook(NamedTuple):
    lives: pd.DataFrame
    in_place: pd.DataFrame
    counts: Floats
    """Equally likely numbers of changeouts in the coming year."""
    spending: Floats
    """What those cost; NaN if the log does not say."""


def changeout_tables(tables: Tables, planning: Planning, zone: str) -> dict[str, pd.DataFrame]:
    orders = changeout_orders(tables["events"], tables["assets"], planning)
    if orders.empty:
        return {table.name: table.empty(zone) for table in CHANGEOUT_TABLES}
    groups = dict(list(tables["assets"].groupby("sister_group")))
    parts = orders[TYPE].drop_duplicates().merge(tables["assets"])
    draws = int(np.clip(_MOST_CELLS // len(parts), _FEWEST_DRAWS, _MOST_DRAWS))
    random = np.random.default_rng(0)
    outlooks = {
        (group, component): _outlook(
            own, _sisters(groups[group], component, tables["register"]), draws, random
        )
        for (group, component), own in orders.groupby(TYPE)
    }

    def stacked(name: str) -> pd.DataFrame:
        rows = pd.concat({key: getattr(each, name) for key, each in outlooks.items()}, names=TYPE)
        rows = rows.reset_index(TYPE).reset_index(drop=True)
        started, ended = (to_timestamps(rows[edge].to_numpy(float), zone) for edge in ("start", "end"))
        return rows.assign(started_at=started, ended_at=ended)

    in_place = stacked("in_place")
    in_place["last_changed_at"] = in_place["started_at"].where(in_place["was_changed"])
    at_stake = in_place["chance_next_year"] * in_place["cost"]
    soonest = np.lexsort((-at_stake.fillna(0), -in_place["chance_next_year"].round(6)))
    return {
        "changeouts": in_place.take(soonest),
        "changeout_lives": stacked("lives"),
        "spares_budget": _budget({key: each for key, each in outlooks.items() if len(each.in_place)}, zone),
    }


def _sisters(assets: pd.DataFrame, component: str, register: pd.DataFrame) -> pd.DataFrame:
    """A part is as old as `items.csv` says, or as its asset if that came new during the log."""

    def stated(name: str, column: str) -> pd.Series:
        rows = assets[["asset"]].merge(register[register["component"] == name], "left")
        return pd.Series(to_seconds(rows[column]), assets.index)

    since = pd.Series(to_seconds(assets["active_since"]), assets.index)
    until, retired = to_seconds(assets["active_until"]), stated(component, "retired_at")
    return assets[["asset", "sister_basis"]].assign(
        since=since,
        until=np.fmin(until, retired),
        installed=stated(component, "installed_at").fillna(since.where(assets["is_new"])),
        is_in_service=assets["is_in_service"] & ~(retired <= until),
    )


def _outlook(
    orders: pd.DataFrame, sisters: pd.DataFrame, draws: int, random: np.random.Generator
) -> _TypeOutlook:
    placed, positions = by_position(orders)
    lives = type_lives(placed, positions, sisters)
    model, removed = RemovalModel.of(lives), lives[lives["is_removed"]].sort_values("end", kind="stable")
    costs = removed["cost"].dropna().tail(_LATEST_COSTS).to_numpy(float)
    in_place = lives[~lives["is_removed"] & lives["is_in_service"]]
    ages, is_age_known = in_place["hours"].to_numpy(float), in_place["is_age_known"].to_numpy(bool)
    lower, usual, upper = (
        model.mean_life([_RANGE[0], 0.5, _RANGE[1]]) if len(removed) >= FEWEST_REMOVALS else [np.nan] * 3
    )
    in_place = in_place.assign(
        age_hours=ages,
        removals=len(removed),
        usual_life_hours=usual,
        usual_life_hours_lower=lower,
        usual_life_hours_upper=upper,
        shows_wear_out=model.shows_wear_out,
        chance_next_year=model.chance_within(YEAR_HOURS, ages, is_age_known),
        cost=costs.mean() if len(costs) else np.nan,
        job_hours=removed["job_hours"].dropna().tail(_LATEST_COSTS).mean(),
    )
    counts = model.draw_counts(YEAR_HOURS, ages, is_age_known, draws, random)
    # Orders that name no position end no life, but they will go on costing money.
    unplaced = len(orders) - placed["event_id"].nunique()
    counts = np.floor(counts * (1 + unplaced / len(removed)) + random.random(draws))
    return _TypeOutlook(lives, in_place, counts, _spending(counts, costs, random))


def _spending(counts: Floats, costs: Floats, random: np.random.Generator) -> Floats:
    """Price each changeout as one of the latest, drawn at random."""
    if not len(costs):
        return np.full(len(counts), np.nan)
    draw = np.repeat(np.arange(len(counts)), counts.astype(int))
    prices = costs[(random.random(len(draw)) * len(costs)).astype(int)]
    return np.bincount(draw, prices, len(counts)).astype(float)


def _budget(outlooks: dict[tuple[str, str], _TypeOutlook], zone: str) -> pd.DataFrame:
    """The first row is the whole site's, and the dearest types follow."""
    if not outlooks:
        return CHANGEOUT_TABLES[-1].empty(zone)

    def row(key: tuple[str, str], own: list[_TypeOutlook]) -> dict[str, object]:
        counts = np.sum([each.counts for each in own], axis=0)
        spending = pd.DataFrame([each.spending for each in own]).sum(min_count=1).to_numpy()
        figures: dict[str, object] = dict(zip(TYPE, key, strict=True))
        figures["parts"] = sum(len(each.in_place) for each in own)
        for name, values in (("changeouts", counts), ("cost", spending)):
            lower, upper = np.quantile(values, _RANGE, method="nearest")
            figures |= {name: values.mean(), f"{name}_lower": lower, f"{name}_upper": upper}
        return figures

    rows = pd.DataFrame(
        [row(("", ""), list(outlooks.values())), *(row(key, [each]) for key, each in outlooks.items())]
    )
    return rows.sort_values(["cost", "changeouts"], ascending=False, kind="stable")

"""How good Wearout's advice and forecasts are on plants whose truth is known, and how fast the advice is.

Run it as `python benchmarks/advice.py [worth] [other] [ranges] [speed]`. It exits 1 on a missed target.
"""

import sys
import time

import numpy as np
import pandas as pd
from known_plants import CUTOFF, YEAR_LATER, Mix, Plant
from scipy.special import gamma, gammainc

from wearout.transforms.life import fit_fleet
from wearout.transforms.plan.advice.tables import advise
from wearout.transforms.plan.planning import plan, price_items

SEEDS = range(5)
ITEMS, SITES_OF_30 = 3000, 30
TARGETS = {"none given": (0.86, 0.05), "true": (0.97, 0.01), "meaningless": (0.87, 0.05)}
OTHER_MIXES = {
    "most wear out": Mix((1, 2, 3, 3.5, 5), (5, 40), (5, 20), 10),
    "few wear out": Mix((0.6, 0.8, 0.9, 1, 1, 1, 1.8, 3), (3, 100), (4, 8, 50), 30),
    "short logs": Mix((0.8, 1, 1.3, 2, 3), (3, 15), (5, 10, 20), 8),
}


def worth(mix: Mix, seeds: range = SEEDS) -> bool:
    plants, is_met = [Plant(mix, ITEMS, seed) for seed in seeds], True
    for types, (least_won, most_needless) in TARGETS.items():
        won, money, needless = np.mean(
            [score(plant, advice_for(*plant.modelled(types))) for plant in plants], axis=0
        )
        print(
            f"  types {types:<12} saving won {won:.1%} ({money:.1%} in money), "
            f"PM where nothing wears out {needless:.1%}"
        )
        is_met &= min(won, money) >= least_won and needless <= most_needless
    return is_met


def advice_for(tables, window, inputs) -> pd.DataFrame:
    prices, _ = price_items(tables, inputs)
    return advise(prices, tables["item_allocation"], inputs.settings.planning)["advice"]


def score(plant: Plant, advice: pd.DataFrame) -> tuple[float, float, float]:
    """Priced with the true distributions, against each item's true optimum among 2,000 ages.

    The saving is counted with each item alike, as a share of its cost; and in money, where the items that
    fail
    most, and so are best known, weigh most.
    """
    advice = advice.set_index("asset").reindex(plant.assets)
    is_advised = advice["action"].isin(["replace", "overhaul"]).to_numpy()
    left = plant.ratio / plant.mean
    best = np.minimum(true_cost(plant, plant.mean[:, None] * np.geomspace(0.01, 10, 2000)).min(axis=1), left)
    cost = np.where(is_advised, true_cost(plant, advice[["interval_hours"]].to_numpy(float))[:, 0], left)
    won = (1 - cost / left).sum() / (1 - best / left).sum()
    return won, (left - cost).sum() / (left - best).sum(), is_advised[plant.shape <= 1].mean()


def true_cost(plant: Plant, ages: np.ndarray) -> np.ndarray:
    shape, scale, ratio = plant.shape[:, None], plant.scale[:, None], plant.ratio[:, None]
    hazard = (ages / scale) ** shape
    cycle = scale * gamma(1 + 1 / shape) * gammainc(1 / shape, hazard)
    return (ratio + (1 - ratio) * np.exp(-hazard)) / cycle


def ranges() -> bool:
    """Against the year that follows the log, which Wearout does not see."""
    items, months, backtested = [], [], []
    for seed in SEEDS:
        plant = Plant(Mix(), ITEMS, seed)
        year = plan(*plant.modelled())["forecast"].query("horizon == 'year' and quantity == 'failures'")
        year = year.set_index("asset").reindex(plant.assets)
        items += list(
            pd.Series(plant.count(CUTOFF, YEAR_LATER), plant.assets).between(year["lower"], year["upper"])
        )
        for first in range(SITES_OF_30):
            only = slice(first, None, ITEMS // 30)
            tables, key = plan(*plant.modelled(only=only)), "horizon == 'month' and quantity == 'failures'"
            month = tables["site_forecast"].query(key).iloc[0]
            months.append(
                month["lower"]
                <= plant.count(CUTOFF, CUTOFF + pd.DateOffset(months=1))[only].sum()
                <= month["upper"]
            )
            backtested += list(tables["backtest"].query(key)["is_within"])
    held = {"an item's year": items, "30 items' next month": months, "their earlier months": backtested}
    for name, each in held.items():
        print(f"  {name:<22} {np.mean(each):.1%} of {len(each):,}")
    return all(0.85 <= np.mean(each) <= 0.97 for each in held.values())


def speed() -> bool:
    plant, ratios = Plant(Mix(), 10_000, 0), []
    for types in ("none given", "true"):
        modelled = plant.modelled(types)
        lives, times = modelled[0]["lives"], []
        for _ in range(7):
            start = time.process_time()
            fit_fleet(lives)
            middle = time.process_time()
            advice_for(*modelled)
            times.append((middle - start, time.process_time() - middle))
        fit, advice = np.min(times, axis=0)
        ratios.append(advice / fit)
        print(
            f"  types {types:<12} {len(lives):,} lives: fit {fit:.3f} s, advice {advice:.2f} s, "
            f"{ratios[-1]:.1f} times"
        )
    return max(ratios) <= 20


def other_mixes() -> bool:
    """These have no target."""
    for name, mix in OTHER_MIXES.items():
        print(f" {name}: {mix}")
        worth(mix, range(2))
    return True


def main() -> int:
    parts = {"worth": lambda: worth(Mix()), "other": other_mixes, "ranges": ranges, "speed": speed}
    missed = []
    for name in sys.argv[1:] or parts:
        print(name, flush=True)
        missed += [] if parts[name]() else [name]
    print(f"Missed: {', '.join(missed)}." if missed else "Every target is met.")
    return bool(missed)


if __name__ == "__main__":
    sys.exit(main())

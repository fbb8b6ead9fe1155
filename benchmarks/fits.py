"""How fast Wearout fits a fleet, against the fastest open libraries in the same run.

Run it as `OMP_NUM_THREADS=1 python benchmarks/fits.py`, with the `peers` group installed, so that idle
threads add nothing to the peers' CPU time. It exits 1 on a missed target.
"""

import sys
import time
import warnings
from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd
import relife.lifetime_models
import surpyval
from timing import cpu_seconds

from wearout.transforms.life import fit_fleet
from wearout.transforms.life.families import FAMILIES
from wearout.transforms.life.step import model_fleet
from wearout.transforms.settings.models import Models
from wearout.transforms.tables.ingest import REGISTER

ITEM = ["asset", "component"]
TARGET = 100


def main() -> int:
    lives = fleet(1_000, 5, 200)
    print(f"1,000 items, {len(lives):,} lives, {1 - lives['is_failure'].mean():.0%} suspended. CPU time.\n")
    print(f"{'family':<14}{'fit, ms':>10}{'with limits, ms':>18}")
    for family in FAMILIES:
        seconds = cpu_seconds(partial(fit_fleet, lives, family), repeats=9)
        with_limits = cpu_seconds(partial(fit_fleet, lives, family, confidence=0.9), repeats=1)
        print(f"{family:<14}{1e3 * seconds:>10.1f}{1e3 * with_limits:>18.0f}")

    print()
    ratios = [
        race(lives, "weibull", "shape", "relife", relife_shape),
        race(lives, "lognormal", "sigma", "surpyval", surpyval_sigma),
    ]

    print("\nmodel_fleet: seven families, lives and repairs, tests, limits, trends and curves")
    for items, fewest, most in [(100, 5, 50), (10_000, 5, 15), (10_000, 5, 195)]:
        lives = fleet(items, fewest, most)
        print(f"{items:>7,} items, {len(lives):>9,} lives: {cpu_seconds(whole_site(lives), repeats=1):.1f} s")
    return 0 if min(ratios) >= TARGET else 1


def fleet(items: int, fewest: int, most: int) -> pd.DataFrame:
    """Weibull lives of shapes 0.7 to 4. An independent clock suspends a fifth of them."""
    random = np.random.default_rng(0)
    owners = np.repeat(np.arange(items), random.integers(fewest, most + 1, items))
    shape, scale = random.uniform(0.7, 4, items)[owners], 10 ** random.uniform(2, 4, items)[owners]
    failure, suspension = random.weibull(shape), random.weibull(shape) * 4 ** (1 / shape)
    return pd.DataFrame(
        {
            "asset": [f"Asset {owner // 10:04}" for owner in owners],
            "component": [f"part {owner % 10}" for owner in owners],
            "hours": scale * np.minimum(failure, suspension),
            "is_failure": failure <= suspension,
            "mode": random.choice(["", "worn", "cracked", "loose"], len(owners)),
        }
    )


def whole_site(lives: pd.DataFrame) -> Callable[[], object]:
    repairs = lives.loc[lives["is_failure"], ITEM]
    repairs["hours"] = np.random.default_rng(1).lognormal(1, 0.8, len(repairs))
    items = lives[ITEM].drop_duplicates(ignore_index=True)
    items = items.assign(is_critical=items.index % 3 == 0, rank=items.index + 1, is_sorted=False)
    return partial(model_fleet, lives, repairs, items, REGISTER.empty("UTC"), items[:0], Models())


def race(
    lives: pd.DataFrame, family: str, column: str, peer: str, fit: Callable[[np.ndarray, np.ndarray], float]
) -> float:
    """The peer gets bare arrays, split beforehand. The two take turns, so a busy machine slows both alike."""
    samples = [(rows["hours"].to_numpy(), rows["is_failure"].to_numpy()) for _, rows in lives.groupby(ITEM)]
    ours, theirs, estimates = [], 0.0, []
    with warnings.catch_warnings(action="ignore"):
        fit(*samples[0])
        for turn, sample in enumerate(samples):
            if turn % 50 == 0:
                ours.append(cpu_seconds(partial(fit_fleet, lives, family), repeats=1))
            start = time.process_time()
            try:
                estimates.append(fit(*sample))
            except (ValueError, RuntimeError, ArithmeticError):
                estimates.append(np.nan)
            theirs += time.process_time() - start
    ratio = theirs / float(np.mean(ours))
    agree = np.isclose(estimates, fit_fleet(lives, family)[column], rtol=0.01).mean()
    print(f"{family}: {ratio:,.0f} times as fast as {peer} ({theirs:.1f} s); {agree:.1%} agree to 1%")
    return ratio


def relife_shape(hours: np.ndarray, is_failure: np.ndarray) -> float:
    return float(relife.lifetime_models.Weibull().fit(hours, event=is_failure).get_params()[0])


def surpyval_sigma(hours: np.ndarray, is_failure: np.ndarray) -> float:
    return float(surpyval.LogNormal.fit(hours, c=(~is_failure).astype(int)).params[1])


if __name__ == "__main__":
    sys.exit(main())

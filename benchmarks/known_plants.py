"""Seeded plants whose true life distributions are known, as the files that a site would have."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import integrate, stats
from scipy.special import gamma

START, CUTOFF, YEAR_LATER = pd.Timestamp("2021-01-01"), pd.Timestamp("2024-01-01"), pd.Timestamp("2025-01-01")
HOUR = pd.Timedelta(hours=1)
REPAIR_HOURS = 2
SETTINGS = b'[site]\nobserved_from = 2021-01-01\nobserved_until = 2023-12-31\n[[sources]]\npath = "log.csv"\n'
AGES = np.append(0, np.geomspace(1e-6, 1000, 6000))
"""In mean lives."""


@dataclass(frozen=True)
class Mix:
    families: tuple[str, ...] = ("weibull",)
    shapes: tuple[float, ...] = (0.7, 1, 1.5, 2.5, 4)
    """Another family's lives have the coefficient of variation of a Weibull with this shape."""
    failures: tuple[int, int] = (4, 60)
    """Expected in three years, log-uniform."""
    ratios: tuple[float, ...] = (3, 10, 30)
    items_to_a_type: int = 20


class Truth:
    """A distribution with a mean of 1. In `two_modes`, one life in ten ends early, at random."""

    def __init__(self, family: str, shape: float) -> None:
        weibull = stats.weibull_min(shape, scale=1 / gamma(1 + 1 / shape))
        variance = weibull.var()
        self.parts = {
            "weibull": {weibull: 1},
            "lognormal": {stats.lognorm(np.sqrt(np.log1p(variance)), scale=(1 + variance) ** -0.5): 1},
            "gamma": {stats.gamma(1 / variance, scale=variance): 1},
            "two_modes": {
                stats.expon(scale=0.1): 0.1,
                stats.weibull_min(shape, scale=1.1 / gamma(1 + 1 / shape)): 0.9,
            },
        }[family]
        self.reliability = sum(share * part.sf(AGES) for part, share in self.parts.items())
        self.cycle = integrate.cumulative_trapezoid(self.reliability, AGES, initial=0)

    def sample(self, size: tuple[int, int], random: np.random.Generator) -> np.ndarray:
        which = random.choice(len(self.parts), size, p=list(self.parts.values()))
        return np.choose(which, [part.rvs(size, random_state=random) for part in self.parts])

    def relative_cost(self, ages: np.ndarray, ratios: np.ndarray) -> np.ndarray:
        """The cost of replacing at those ages, as a share of the cost of running to failure."""
        survives, cycle = np.interp(ages, AGES, self.reliability), np.interp(ages, AGES, self.cycle)
        return (survives / ratios + 1 - survives) / cycle


class Plant:
    """One part on each asset.

    The items of a true type have one family and shape. Each has its own scale and costs.
    """

    def __init__(self, mix: Mix, items: int, seed: int) -> None:
        random = np.random.default_rng(seed)
        self.assets = np.array([f"A{each:05}" for each in range(items)])
        kinds = np.arange(items) // mix.items_to_a_type
        self.types = {"none given": None, "true": kinds, "meaningless": random.permutation(kinds)}
        self.truths = [Truth(family, shape) for family in mix.families for shape in mix.shapes]
        self.truth_of = random.integers(len(self.truths), size=kinds[-1] + 1)[kinds]
        self.ratio = random.choice(mix.ratios, items).astype(float)
        self.mean = (CUTOFF - START) / HOUR / np.exp(random.uniform(*np.log(mix.failures), items))

        lives = np.empty((items, 4 * mix.failures[1] + 100))
        for number, truth in enumerate(self.truths):
            is_own = self.truth_of == number
            lives[is_own] = truth.sample(lives[is_own].shape, random)
        # Each item has run for years when the log begins, and runs on for a year after it ends.
        steps = lives * self.mean[:, None] + 1 / 60 + REPAIR_HOURS
        clock = steps.cumsum(axis=1) - 10 * self.mean[:, None]
        is_seen = (clock >= 0) & (clock < (YEAR_LATER - START) / HOUR)
        starts = START + (pd.Series(clock[is_seen]) * HOUR).dt.floor("s")
        self.failures = pd.DataFrame({"item": np.nonzero(is_seen)[0], "start": starts})

    def count(self, since: pd.Timestamp, until: pd.Timestamp) -> np.ndarray:
        within = self.failures[self.failures["start"].between(since, until, "left")]
        return np.bincount(within["item"], minlength=len(self.assets))

    def files(self, types: str = "none given", only: slice = slice(None)) -> tuple[bytes, bytes]:
        """The text of its log, and of its `items.csv`."""
        rows = self.failures[self.failures["item"].isin(np.arange(len(self.assets))[only])]
        log = pd.DataFrame(
            {"Asset": self.assets[rows["item"]], "Component": "part", "Start": rows["start"].array}
        )
        log = log.assign(End=log["Start"] + REPAIR_HOURS * HOUR)
        items = pd.DataFrame({"asset": self.assets, "component": "part", "type": self.types[types]})
        items = items.assign(preventive_cost=100, failure_cost=(100 * self.ratio).astype(int))[only]
        return log.to_csv(index=False).encode(), items.to_csv(index=False).encode()

    def score(self, advice: pd.DataFrame) -> tuple[float, float, float]:
        """The share of the possible saving that the advice wins, by the true distributions.

        It is counted first with each item alike, and then in money, where the items that fail most weigh
        most. The third figure is the share of items that get PM, among those that no PM can help.
        """
        advice = advice.set_index("asset").reindex(self.assets)
        is_advised = advice["action"].isin(["replace", "overhaul"]).to_numpy()
        ages = advice["interval_hours"].to_numpy(float) / self.mean
        won, possible = np.zeros((2, len(self.assets)))
        for number, truth in enumerate(self.truths):
            for ratio in np.unique(self.ratio):
                is_own = (self.truth_of == number) & (self.ratio == ratio)
                possible[is_own] = 1 - truth.relative_cost(AGES[1:], ratio).min()
                won[is_own & is_advised] = 1 - truth.relative_cost(ages[is_own & is_advised], ratio)
        money = self.ratio / self.mean
        needless = is_advised[possible < 1e-5].mean()
        return won.sum() / possible.sum(), won @ money / (possible @ money), needless

"""Model the lives to removal of one type of major component.

The model is a posterior over a grid of Weibull shapes and mean lives. Removals are taken to come at a
constant rate, unless the lives clearly favour wear-out.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd
from scipy import special

from wearout.transforms.core.arrays import Bools, Floats
from wearout.transforms.life.numerics import ignore_float_errors

FEWEST_REMOVALS = 3
LEAST_BAYES_FACTOR = 15
"""A log that grows denser over the years makes first lives look long, so the bar is higher than usual."""

_SHAPES = np.array([1, 1.5, 2, 2.5, 3, 4, 5, 6.5, 8])[:, None]
_MEAN_FACTORS = np.exp(np.linspace(-4, 3, 351))
_SAME_STOP_HOURS = 168
_TINY = 1e-300


@dataclass(frozen=True, eq=False)
class RemovalModel:
    """Weibulls, and the chance of each."""

    shapes: Floats
    scales: Floats
    weights: Floats

    @classmethod
    @ignore_float_errors
    def of(cls, lives: pd.DataFrame) -> Self:
        """`lives` are from `type_lives`, with at least one removal."""
        weights = _weights(lives)
        removals = weights[lives["is_removed"]].sum()
        exposure = max((weights * (lives["hours"] - lives["entry_hours"])).sum(), 1)
        shapes = _SHAPES if removals >= FEWEST_REMOVALS else _SHAPES[:1]
        scales = exposure / removals * _MEAN_FACTORS / special.gamma(1 + 1 / shapes)
        log_likelihood = _log_likelihood(lives.assign(weight=weights), shapes, scales)
        likelihood = np.exp(log_likelihood - log_likelihood.max())
        evidence = likelihood.sum(axis=1)
        if len(shapes) > 1 and evidence[1:].mean() >= LEAST_BAYES_FACTOR * evidence[0]:
            likelihood[0] = 0
        else:
            likelihood[1:] = 0
        is_kept = likelihood > 1e-5 * likelihood.max()
        kept = likelihood[is_kept]
        return cls(np.broadcast_to(shapes, scales.shape)[is_kept], scales[is_kept], kept / kept.sum())

    @property
    def shows_wear_out(self) -> bool:
        return bool(self.shapes[0] > 1)

    def mean_life(self, quantiles: list[float]) -> Floats:
        """Give these quantiles of the belief about the mean life, in hours."""
        means = self.scales * special.gamma(1 + 1 / self.shapes)
        order = np.argsort(means)
        return np.interp(quantiles, np.cumsum(self.weights[order]) - self.weights[order] / 2, means[order])

    @ignore_float_errors
    def chance_within(self, hours: float, ages: Floats, is_age_known: Bools) -> Floats:
        """Give each part's chance of removal in the coming hours. An unknown age is at least `ages`."""
        cases, case_of = np.unique(np.column_stack([ages, is_age_known]), axis=0, return_inverse=True)
        if not self.shows_wear_out:
            cases, case_of = np.array([[0, 1]]), np.zeros(len(ages), int)
        chances = []
        for age, is_known in cases:
            now, then = (((age + later) / self.scales) ** self.shapes for later in (0, hours))
            stays = (
                np.exp(now - then)
                if is_known
                else _unchanged(self.shapes, then) / _unchanged(self.shapes, now)
            )
            chances.append(1 - np.where(is_known or now < 500, stays, 0) @ self.weights)
        return np.clip(chances, 0, 1)[case_of]

    @ignore_float_errors
    def draw_counts(
        self, hours: float, ages: Floats, is_age_known: Bools, draws: int, random: np.random.Generator
    ) -> Floats:
        """Simulate how many of these parts, and of their successors, are removed in the coming hours."""
        at = np.searchsorted(np.cumsum(self.weights)[:-1], random.random(draws))
        shapes, scales = self.shapes[at, None], self.scales[at, None]
        worn, luck = (ages / scales) ** shapes, 1 - random.random((draws, len(ages)))
        at_removal = worn - np.log(luck)
        if self.shows_wear_out:
            unknown = ~is_age_known
            shares = luck[:, unknown] * _unchanged(shapes, worn[:, unknown])
            at_removal[:, unknown] = special.gammainccinv(1 / shapes, shares)
        times = (scales * at_removal ** (1 / shapes) - ages).clip(0)
        counts, draw = np.zeros(draws), np.nonzero(times <= hours)[0]
        times = times[times <= hours]
        while len(times):
            counts += np.bincount(draw, minlength=draws)
            times = times + scales[draw, 0] * (-np.log(1 - random.random(len(draw)))) ** (1 / shapes[draw, 0])
            draw, times = draw[times <= hours], times[times <= hours]
        return counts


def _weights(lives: pd.DataFrame) -> pd.Series:
    """Parts of one asset that went in together and came out together are one piece of evidence."""
    weeks = [(lives[name] / (3600 * _SAME_STOP_HOURS)).round() for name in ("start", "end")]
    return 1 / lives.groupby([lives["asset"], *weeks])["asset"].transform("size")


def _unchanged(shapes: Floats, worn: Floats) -> Floats:
    """Give the chance that a place of unknown history sees no changeout, over a time that wears so far."""
    return np.maximum(special.gammaincc(1 / shapes, worn), _TINY)


def _log_likelihood(lives: pd.DataFrame, shapes: Floats, scales: Floats) -> Floats:
    """A part that was in place when the log began is met at a random point of its life.

    The time to its removal then has the density R(t) / mean life.
    """
    is_known, is_removed = lives["is_age_known"], lives["is_removed"]

    def total(rows: pd.DataFrame, name: str) -> Floats:
        return (rows[name].to_numpy() ** shapes @ rows["weight"].to_numpy())[:, None]

    watched, whole = lives[is_known | is_removed], lives[is_known & is_removed]
    log_likelihood = (total(watched, "entry_hours") - total(watched, "hours")) / scales**shapes
    log_hours = (whole["weight"] * np.log(whole["hours"].clip(lower=1))).sum()
    log_likelihood += (
        whole["weight"].sum() * (np.log(shapes) - shapes * np.log(scales)) + (shapes - 1) * log_hours
    )
    met = lives.loc[~is_known & is_removed, "weight"].sum()
    log_likelihood -= met * np.log(scales * special.gamma(1 + 1 / shapes))
    untouched = lives[~is_known & ~is_removed & (lives["hours"] > 0)]
    for _, alike in untouched.groupby((20 * np.log(untouched["hours"])).round()):
        worn = (alike["hours"].mean() / scales) ** shapes
        log_likelihood += alike["weight"].sum() * np.log(_unchanged(shapes, worn))
    return log_likelihood

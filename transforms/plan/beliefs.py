"""What is believed of each item's life: its pinned model, its posterior, or else a constant rate.

Any figure of a life can be averaged over that belief, or given a range.
"""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
import pandas as pd

from wearout.transforms.core.arrays import Bools, Floats, Ints
from wearout.transforms.life.families import Life
from wearout.transforms.life.numerics import ignore_float_errors
from wearout.transforms.plan.draws import COARSE, Draws, for_means, for_ranges
from wearout.transforms.plan.posterior import WEAR_OUT_SHAPE, Posterior
from wearout.transforms.systems.reliability.lives import MODEL_COLUMNS, by_family

Figure = Callable[..., Floats]
"""Takes lives, and for each a row of every array that is passed with it. Gives a row for each."""

FEWEST_LIVES = 3

_ITEMS_AT_ONCE = 24
"""So that the arrays stay in the processor's cache."""
_SHARES_FAILED = np.array([0.1, 0.9])


class LifeModels:
    def __init__(self, items: pd.DataFrame, lives: pd.DataFrame) -> None:
        """`items` is from `known_items`, and `lives` has each one's number in `item`."""
        is_pinned = items["is_pinned"].to_numpy()
        is_judged = (items["pooled_lives"] >= FEWEST_LIVES).to_numpy()
        self._rows = np.where(is_judged, np.cumsum(is_judged) - 1, -1)
        item = self._rows[lives["item"].to_numpy()]
        hours, entry, is_failure = (
            lives[name].to_numpy()[item >= 0] for name in ("hours", "entry_hours", "is_failure")
        )
        self._posterior = Posterior.of(
            item[item >= 0], hours, entry, is_failure, items["pool"].to_numpy()[is_judged]
        )
        self._models = items.reindex(columns=MODEL_COLUMNS).assign(
            family=items["family"].fillna("exponential"),
            scale=items["scale"].where(is_pinned, items["hours_per_failure"]),
        )

        self.is_pinned, self.pooled_lives = is_pinned, items["pooled_lives"]
        self.evidence_hours = (items["hours_per_failure"] * items["complete_lives"].clip(lower=0.5)).mask(
            items["is_pinned"], np.inf
        )
        self.has_curve: Bools = is_judged | is_pinned
        self.shows_wear_out: Bools = np.zeros(len(items), bool)
        self.wear_out_probability: Floats = np.full(len(items), np.nan)
        self.shows_wear_out[is_judged] = self._posterior.shows_wear_out
        self.wear_out_probability[is_judged] = self._posterior.wear_out_probability
        self._rows[pinned := np.flatnonzero(is_pinned)] = -1
        # A pinned model has no doubt to guard against, so any wear counts.
        shape = self.mean(pinned, _like_shape)[:, 0] - 1e-9
        self.shows_wear_out[pinned], self.wear_out_probability[pinned] = shape > 1, shape > WEAR_OUT_SHAPE
        self.failure_rate: Floats = self.mean(np.arange(len(items)), failure_rate)[:, 0]
        """Per operating hour."""

    @ignore_float_errors
    def mean(self, at: Ints, figure: Figure, *arrays: Floats) -> Floats:
        """For the items `at`. Each array has a row for each of them."""

        def average(values: Floats, draws: Draws) -> Floats:
            weighted = (values.T * draws.weight).T
            return np.add.reduceat(weighted, np.flatnonzero(np.diff(draws.owner, prepend=-1)))

        return self._gather(at, for_means, average, figure, arrays)

    @ignore_float_errors
    def summarise(
        self,
        at: Ints,
        summary: Callable[[Floats], Floats],
        figure: Figure,
        *arrays: Floats,
        size: int = COARSE,
    ) -> Floats:
        """`summary` takes the figure by item and each of `size` equally likely lives, and gives a row for
        each item.
        """

        def summarise(values: Floats, draws: Draws) -> Floats:
            return summary(values.reshape(draws.owner[-1] + 1, -1, *values.shape[1:]))

        return self._gather(at, partial(for_ranges, size=size), summarise, figure, arrays)

    def age_at(self, at: Ints, reliability: Floats) -> Floats:
        """The age at which each item's mean reliability falls to each in its row."""
        log_age = np.full(reliability.shape, 6.0)
        for step in 6 / 2.0 ** np.arange(22):
            is_above = self.mean(at, reliability_at, np.exp(log_age)) > reliability
            log_age += np.where(is_above, step, -step)
        return np.exp(log_age + step)

    def _gather(
        self,
        at: Ints,
        draw: Callable[[Posterior, Ints], Draws],
        reduce: Callable[[Floats, Draws], Floats],
        figure: Figure,
        arrays: tuple[Floats, ...],
    ) -> Floats:
        if not len(at):
            # The figure of a stand-in gives the empty result its shape.
            stand_ins = tuple(np.ones((1, *each.shape[1:])) for each in arrays)
            life = next(by_family(pd.DataFrame({"family": ["exponential"], "scale": 1.0})))[1]
            return reduce(figure(life, *stand_ins), Draws(np.zeros(1, np.int64), np.ones(1), life))[:0]
        width = max((each[0].size for each in arrays), default=1)
        places, parts = [], []
        for own, draws in self._draws(at, draw, _ITEMS_AT_ONCE * max(16 // width, 1)):
            places.append(own)
            parts.append(reduce(figure(draws.life, *(each[own[draws.owner]] for each in arrays)), draws))
        return np.concatenate(parts)[np.argsort(np.concatenate(places))]

    def _draws(
        self, at: Ints, draw: Callable[[Posterior, Ints], Draws], most: int
    ) -> Iterator[tuple[Ints, Draws]]:
        rows = self._rows[at]
        doubted, certain = np.flatnonzero(rows >= 0), np.flatnonzero(rows < 0)
        for start in range(0, len(doubted), most):
            own = doubted[start : start + most]
            yield own, draw(self._posterior, rows[own])
        for own, life in by_family(self._models.take(at[certain])) if len(certain) else ():
            yield certain[own], Draws(np.arange(len(own)), np.ones(len(own)), life)


def reliability_at(life: Life, hours: Floats) -> Floats:
    return life.reliability(hours)


def hazard_at(life: Life, hours: Floats) -> Floats:
    return life.hazard(hours)


def failure_rate(life: Life) -> Floats:
    """With no planned work. A normal life's part below zero counts as failing at once."""
    return 1 / (life.mean() if life.keeps_life_positive else life.restricted_mean(np.array(1e300)))


def limits(values: Floats) -> Floats:
    """A summary for `Beliefs.spread`: the lower 90% limit, the median and the upper, on the last axis."""
    at = (np.array([0.05, 0.5, 0.95]) * values.shape[1]).astype(int)
    return np.moveaxis(np.sort(values, axis=1)[:, at], 1, -1)


def _like_shape(life: Life) -> Floats:
    """The shape of the Weibull with the same ages of 10% and 90% failed."""
    return np.diff(np.log(-np.log1p(-_SHARES_FAILED))) / np.diff(np.log(life.quantile(_SHARES_FAILED)))

"""What an item's lives say of its Weibull shape, given what the whole fleet says.

A curve fitted to a few lives often shows wear-out that is not there. So advice rests on this posterior,
which keeps the doubt, and needs no random numbers.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import softmax

from wearout.transforms.arrays import Bools, Floats, Ints

SHAPES = np.geomspace(0.2, 20, 64)
WEAR_OUT_SHAPE = 1.2

_START = softmax(-0.5 * (np.log(SHAPES / 1.4) / 0.7) ** 2)
_PSEUDO_ITEMS = 10
_EM_STEPS = 50


@dataclass(frozen=True, eq=False)
class Posterior:
    """An item in each row, a shape in each column. Given shape b, scale^-b is Gamma(failures, rate S(b))."""

    weights: Floats
    log_exposure: Floats
    """ln S(b), where S(b) is the sum of age^b over all lives, less entry age^b."""
    failures: Floats
    prior: Floats

    @classmethod
    def of(cls, item: Ints, hours: Floats, entry_hours: Floats, is_failure: Bools) -> Self:
        """`item` numbers the items from 0, in order. Each must have a failure."""
        firsts = np.flatnonzero(np.diff(item, prepend=-1))
        longest = np.maximum.reduceat(hours, firsts)
        log_age, entered = np.log(hours / longest[item]), np.flatnonzero(entry_hours > 0)
        log_entry = np.log(entry_hours[entered] / hours[entered])
        exposure = np.empty((len(firsts), len(SHAPES)))
        for column, shape in enumerate(SHAPES):
            terms = np.exp(shape * log_age)
            terms[entered] *= -np.expm1(shape * log_entry)
            exposure[:, column] = np.add.reduceat(terms, firsts)
        failures = np.add.reduceat(is_failure.astype(float), firsts)[:, None]
        log_product = np.add.reduceat(log_age * is_failure, firsts)[:, None]
        likelihood = softmax(
            (failures - 1) * np.log(SHAPES) + log_product * SHAPES - failures * np.log(exposure), axis=1
        )

        prior = _START
        for _ in range(_EM_STEPS):
            seen = _normalised(likelihood * prior).sum(axis=0)
            prior = (seen + _PSEUDO_ITEMS * _START) / (len(firsts) + _PSEUDO_ITEMS)
        log_exposure = np.log(exposure) + np.log(longest)[:, None] * SHAPES
        return cls(_normalised(likelihood * prior), log_exposure, failures[:, 0], prior)

    def take(self, items: Bools | Ints) -> Self:
        return type(self)(self.weights[items], self.log_exposure[items], self.failures[items], self.prior)

    @property
    def wear_out_probability(self) -> Floats:
        return np.minimum(self.weights[:, SHAPES > WEAR_OUT_SHAPE].sum(axis=1), 1)

    @property
    def shows_wear_out(self) -> Bools:
        """The item's own lives must raise the fleet's odds by half, or a wearing fleet would carry every
        item.
        """
        chance, usual = self.wear_out_probability, self.prior[SHAPES > WEAR_OUT_SHAPE].sum()
        return chance * (1 - usual) >= 1.5 * usual * (1 - chance)


def _normalised(weights: Floats) -> Floats:
    return weights / weights.sum(axis=1, keepdims=True)

"""A Weibull with a share of early failures. Only `item_models` uses it, where tests reject the Weibull."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from wearout.transforms.core.arrays import Bools, Floats
from wearout.transforms.life.families.base import Life
from wearout.transforms.life.families.exponential import Exponential
from wearout.transforms.life.families.weibull import Weibull
from wearout.transforms.life.numerics import ignore_float_errors
from wearout.transforms.life.samples import Samples

_FIRST_GUESS = 0.25
"""Failures before this share of the mean life start out as early ones."""
_ROUNDS, _HALVINGS = 4, 50


@dataclass(frozen=True, eq=False)
class WeibullMixture(Life):
    """R(t) = (1 - early_share) exp(-(t / scale)^shape) + early_share exp(-t / early_scale)."""

    name = "weibull_mixture"
    shape: Floats
    scale: Floats
    early_share: Floats
    early_scale: Floats

    @property
    def worn(self) -> Weibull:
        return Weibull(self.shape, self.scale)

    @property
    def early(self) -> Exponential:
        return Exponential(self.early_scale)

    def log_reliability(self, hours: Floats) -> Floats:
        return np.logaddexp(
            *self._weighted(self.worn.log_reliability(hours), self.early.log_reliability(hours))
        )

    def log_density(self, hours: Floats) -> Floats:
        return np.logaddexp(*self._weighted(self.worn.log_density(hours), self.early.log_density(hours)))

    def hazard(self, hours: Floats) -> Floats:
        return np.exp(self.log_density(hours) - self.log_reliability(hours))

    def quantile(self, probability: Floats) -> Floats:
        """Bisect between the quantiles of the two parts."""
        ends = self.early.quantile(probability), self.worn.quantile(probability)
        low, high = np.minimum(*ends), np.maximum(*ends)
        for _ in range(_HALVINGS):
            middle = (low + high) / 2
            is_before = self.unreliability(middle) < probability
            low, high = np.where(is_before, middle, low), np.where(is_before, high, middle)
        return high

    def mean(self) -> Floats:
        return (1 - self.early_share) * self.worn.mean() + self.early_share * self.early_scale

    def partial_mean(self, hours: Floats) -> Floats:
        early = self.early_share * self.early.partial_mean(hours)
        return (1 - self.early_share) * self.worn.partial_mean(hours) + early

    def stretched(self, power: Floats, log_factor: Floats) -> Self:
        """The early failures stay as they are."""
        return replace(self, **self.worn.stretched(power, log_factor).parameters)

    def is_early(self, samples: Samples) -> Bools:
        """Flag the failures that are likelier to be early than worn out."""
        each, hours = self.map(samples.spread), samples.hours
        worn, early = each._weighted(each.worn.log_density(hours), each.early.log_density(hours))
        return samples.is_failure & (early > worn) & (hours < each.scale)

    @classmethod
    @ignore_float_errors
    def maximum_likelihood(cls, samples: Samples) -> Self:
        """Alternate between sorting the failures into the two parts, and fitting each part."""
        mean = samples.spread(samples.exposure / samples.failures)
        is_early = samples.is_failure & (samples.hours < _FIRST_GUESS * mean)
        for _ in range(_ROUNDS):
            worn, early = Weibull.maximum_likelihood(samples.where(~is_early)), samples.where(is_early)
            life = cls(worn.shape, worn.scale, early.sizes / samples.failures, early.mean(early.hours))
            is_early = life.is_early(samples)
        return life

    def _weighted(self, log_worn: Floats, log_early: Floats) -> tuple[Floats, Floats]:
        return np.log1p(-self.early_share) + log_worn, np.log(self.early_share) + log_early

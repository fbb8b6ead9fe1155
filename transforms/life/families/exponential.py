"""The exponential distribution: failures at random, whatever the age."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import special

from wearout.transforms.core.arrays import Floats
from wearout.transforms.life.families.base import Life
from wearout.transforms.life.numerics import ignore_float_errors
from wearout.transforms.life.ranks import Direction, Plot
from wearout.transforms.life.samples import Samples


@dataclass(frozen=True, eq=False)
class Exponential(Life):
    """R(t) = exp(-t / scale). The scale is the mean, and the hazard is 1 / scale at every age."""

    name = "exponential"
    scale: Floats

    def log_reliability(self, hours: Floats) -> Floats:
        return -hours / self.scale

    def log_density(self, hours: Floats) -> Floats:
        return -np.log(self.scale) - hours / self.scale

    def hazard(self, hours: Floats) -> Floats:
        return np.ones_like(hours) / self.scale

    @ignore_float_errors
    def quantile(self, probability: Floats) -> Floats:
        return -self.scale * np.log1p(-probability)

    def mean(self) -> Floats:
        return self.scale

    def partial_mean(self, hours: Floats) -> Floats:
        return self.scale * special.gammainc(2, hours / self.scale)

    @classmethod
    def maximum_likelihood(cls, samples: Samples) -> Self:
        return cls(samples.exposure / samples.failures)

    @classmethod
    def regression(cls, plot: Plot, direction: Direction) -> Self:
        """The line goes through the origin."""
        return cls(plot.slope(plot.hours, -np.log1p(-plot.probabilities), direction))

    @classmethod
    def moments(cls, samples: Samples) -> Self:
        return cls(samples.mean(samples.hours))

    def index_of_fit(self, plot: Plot) -> Floats:
        return plot.correlation(plot.hours, -np.log1p(-plot.probabilities))

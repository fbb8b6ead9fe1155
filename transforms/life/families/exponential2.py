"""The two-parameter exponential distribution."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from wearout.transforms.core.arrays import Floats
from wearout.transforms.life.families.exponential import Exponential
from wearout.transforms.life.families.shifted import Shifted
from wearout.transforms.life.ranks import Direction, Plot
from wearout.transforms.life.samples import Samples


@dataclass(frozen=True, eq=False)
class Exponential2(Shifted):
    """R(t) = exp(-(t - location) / scale) beyond the location, and 1 before it."""

    name = "exponential2"
    scale: Floats

    @property
    def unshifted(self) -> Exponential:
        return Exponential(self.scale)

    @classmethod
    def maximum_likelihood(cls, samples: Samples) -> Self:
        """The likelihood rises with the location all the way to the first failure."""
        location = samples.first_failure
        return cls(location, samples.beyond(location).exposure / samples.failures)

    @classmethod
    def regression(cls, plot: Plot, direction: Direction) -> Self:
        """Where the free line starts out of bounds, it is drawn again through the nearest bound."""
        ordinate = -np.log1p(-plot.probabilities)
        intercept, _ = plot.line(plot.hours, ordinate, direction)
        location = np.clip(intercept, 0, plot.smallest(plot.hours))
        return cls(location, plot.slope(plot.hours - plot.spread(location), ordinate, direction))

    @classmethod
    def moments(cls, samples: Samples) -> Self:
        mean = samples.mean(samples.hours)
        location = np.clip(mean - samples.deviation(samples.hours), 0, samples.first_failure)
        return cls(location, mean - location)

    def index_of_fit(self, plot: Plot) -> Floats:
        return self.unshifted.index_of_fit(plot)

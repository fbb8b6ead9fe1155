"""Families with a location: an age before which nothing fails.

The location is never negative and never beyond the first failure.
"""

from abc import abstractmethod
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from wearout.transforms.core.arrays import Floats
from wearout.transforms.life.families.base import Life


@dataclass(frozen=True, eq=False)
class Shifted(Life):
    location: Floats

    @property
    @abstractmethod
    def unshifted(self) -> Life:
        """The distribution of the hours beyond the location."""

    def log_reliability(self, hours: Floats) -> Floats:
        return self.unshifted.log_reliability(self._beyond(hours))

    def log_density(self, hours: Floats) -> Floats:
        return np.where(hours < self.location, -np.inf, self.unshifted.log_density(self._beyond(hours)))

    def hazard(self, hours: Floats) -> Floats:
        return np.where(hours < self.location, 0.0, self.unshifted.hazard(self._beyond(hours)))

    def quantile(self, probability: Floats) -> Floats:
        return self.location + self.unshifted.quantile(probability)

    def mean(self) -> Floats:
        return self.location + self.unshifted.mean()

    def partial_mean(self, hours: Floats) -> Floats:
        return self.location * self.unreliability(hours) + self.unshifted.partial_mean(self._beyond(hours))

    def stretched(self, power: Floats, log_factor: Floats) -> Self:
        location, typical = (
            np.exp(log_factor) * age**power
            for age in (self.location, self.location + self.parameters["scale"])
        )
        moved: dict[str, Floats] = {"location": location, "scale": typical - location}
        return replace(self, **moved)

    def _beyond(self, hours: Floats) -> Floats:
        return np.maximum(hours - self.location, 0)

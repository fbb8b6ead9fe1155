"""The normal distribution. It puts some lives below zero, so AICc never chooses it."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy import special

from wearout.transforms.core.arrays import Floats
from wearout.transforms.life.families.searched import Searched, Slice, Summary
from wearout.transforms.life.numerics import ignore_float_errors
from wearout.transforms.life.ranks import Direction, Plot
from wearout.transforms.life.samples import Samples

_LOG_ROOT_TWO_PI = np.log(2 * np.pi) / 2


@dataclass(frozen=True, eq=False)
class Gaussian(Searched):
    """What the normal and the lognormal share: a bell curve along the family's axis."""

    centre_name = "mu"
    steepness_name = "sigma"
    mu: Floats
    sigma: Floats

    def z(self, hours: Floats) -> Floats:
        return (self.axis(hours) - self.mu) / self.sigma

    def log_reliability(self, hours: Floats) -> Floats:
        return special.log_ndtr(-self.z(hours))

    @classmethod
    def regression(cls, plot: Plot, direction: Direction) -> Self:
        return cls(*plot.line(cls.axis(plot.hours), special.ndtri(plot.probabilities), direction))

    @classmethod
    def moments(cls, samples: Samples) -> Self:
        ages = cls.axis(samples.hours)
        return cls(samples.mean(ages), samples.deviation(ages))

    def index_of_fit(self, plot: Plot) -> Floats:
        return plot.correlation(self.axis(plot.hours), special.ndtri(plot.probabilities))

    @classmethod
    def at(cls, steepness: Floats, centre: Floats) -> Self:
        return cls(centre, 1 / steepness)

    @property
    def steepness(self) -> Floats:
        return 1 / self.sigma

    @property
    def centre(self) -> Floats:
        return self.mu

    @classmethod
    def summarise(cls, samples: Samples) -> Summary:
        """The scatter is the variance of the failures. Survivals are moved to the family's axis."""
        failed, ages = samples.failed, cls.axis(samples.failed.hours)
        survivals = replace(samples.survivals, hours=cls.axis(samples.survivals.hours))
        return Summary(failed.sizes, failed.mean(ages), failed.mean(failed.centred(ages) ** 2), survivals)

    @classmethod
    def slice(cls, summary: Summary, steepness: Floats, centre: Floats) -> Slice:
        failures, survivals = summary.failures, summary.survivals
        offset = (summary.middle - centre) * steepness
        z = (survivals.hours - survivals.spread(centre)) * survivals.spread(steepness)
        hazard = standard_hazard(z)
        rise = hazard * (hazard - z)
        terms = (special.log_ndtr(-z), hazard, rise, rise * (2 * hazard - z) - hazard)
        value, first, second, third = (survivals.total(survivals.signs * term) for term in terms)
        return Slice(
            value + failures * (np.log(steepness) - (offset**2 + summary.scatter * steepness**2) / 2),
            (first + failures * offset) * steepness,
            -(second + failures) * steepness**2,
            third * steepness**3,
        )


@dataclass(frozen=True, eq=False)
class Normal(Gaussian):
    """R(t) = 1 - Phi((t - mu) / sigma), with mu and sigma in hours."""

    name = "normal"
    keeps_life_positive = False
    has_log_axis = False

    def log_density(self, hours: Floats) -> Floats:
        return standard_log_density(self.z(hours)) - np.log(self.sigma)

    def hazard(self, hours: Floats) -> Floats:
        return standard_hazard(self.z(hours)) / self.sigma

    def quantile(self, probability: Floats) -> Floats:
        return self.mu + self.sigma * special.ndtri(probability)

    def mean(self) -> Floats:
        return self.mu

    def stretched(self, power: Floats, log_factor: Floats) -> Self:
        mu = np.exp(log_factor) * self.mu**power
        return type(self)(mu, power * self.sigma * mu / self.mu)

    def partial_mean(self, hours: Floats) -> Floats:
        z, at_zero = self.z(hours), -self.mu / self.sigma
        bell = np.exp(standard_log_density(z)) - np.exp(standard_log_density(at_zero))
        return self.mu * (special.ndtr(z) - special.ndtr(at_zero)) - self.sigma * bell


@ignore_float_errors
def standard_log_density(z: Floats) -> Floats:
    return -(z**2) / 2 - _LOG_ROOT_TWO_PI


@ignore_float_errors
def standard_hazard(z: Floats) -> Floats:
    return np.sqrt(2 / np.pi) / special.erfcx(z / np.sqrt(2))

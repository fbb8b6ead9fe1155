"""The log-logistic distribution."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from wearout.transforms.life.families.searched import Searched, Slice, Summary
from wearout.transforms.life.numerics import ignore_float_errors


@dataclass(frozen=True, eq=False)
class Loglogistic(Searched):
    """R(t) = 1 / (1 + (t / scale)^shape)."""

    name = "loglogistic"
    methods = ("mle",)

    shape: np.ndarray
    scale: np.ndarray

    @ignore_float_errors
    def log_reliability(self, hours):
        return -np.log1p((hours / self.scale) ** self.shape)

    @ignore_float_errors
    def log_density(self, hours):
        return np.log(self.hazard(hours)) + self.log_reliability(hours)

    @ignore_float_errors
    def hazard(self, hours):
        return self.shape / self.scale * (hours / self.scale) ** (self.shape - 1) * self.reliability(hours)

    @ignore_float_errors
    def quantile(self, probability):
        return self.scale * np.exp(special.logit(probability) / self.shape)

    @ignore_float_errors
    def mean(self):
        return np.where(self.shape > 1, self.scale / np.sinc(1 / self.shape), np.inf)

    def partial_mean(self, hours):
        return self.mean() * special.betainc(
            1 + 1 / self.shape, 1 - 1 / self.shape, self.unreliability(hours)
        )

    @classmethod
    def at(cls, steepness, centre):
        return cls(steepness, np.exp(centre))

    @property
    def steepness(self):
        return self.shape

    @property
    def centre(self):
        return np.log(self.scale)

    @classmethod
    def summarise(cls, samples):
        """ln f is 2 ln R and a straight line, so a failure counts as two suspensions."""
        ends = replace(samples, is_failure=np.zeros_like(samples.is_failure)).survivals
        signs = ends.signs.copy()
        signs[signs > 0] += samples.is_failure
        middle = samples.failed.mean(samples.failed.log_hours)
        return Summary(
            samples.failures, middle, 0 * middle, replace(ends, hours=np.log(ends.hours), signs=signs)
        )

    @classmethod
    def slice(cls, summary, steepness, centre):
        ends, failures = summary.survivals, summary.failures
        z = (ends.hours - ends.spread(centre)) * ends.spread(steepness)
        failed = special.expit(z)
        terms = special.log_expit(-z), failed, failed * (1 - failed), failed * (1 - failed) * (1 - 2 * failed)
        value, first, second, third = (ends.total(ends.signs * term) for term in terms)
        return Slice(
            value + failures * (np.log(steepness) + steepness * (summary.middle - centre)),
            (first - failures) * steepness,
            -second * steepness**2,
            third * steepness**3,
        )

"""The lognormal distribution, the usual one for repair times."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from wearout.transforms.core.arrays import Floats
from wearout.transforms.life.families.normal import Gaussian, standard_hazard, standard_log_density
from wearout.transforms.life.numerics import ignore_float_errors


@dataclass(frozen=True, eq=False)
class Lognormal(Gaussian):
    """R(t) = 1 - Phi((ln t - mu) / sigma). The median is exp(mu) hours; the hazard rises, then falls."""

    name = "lognormal"

    @ignore_float_errors
    def log_density(self, hours: Floats) -> Floats:
        return np.where(hours == 0, -np.inf, standard_log_density(self.z(hours)) - np.log(self.sigma * hours))

    @ignore_float_errors
    def hazard(self, hours: Floats) -> Floats:
        return np.where(hours == 0, 0.0, standard_hazard(self.z(hours)) / (self.sigma * hours))

    @ignore_float_errors
    def quantile(self, probability: Floats) -> Floats:
        return np.exp(self.mu + self.sigma * special.ndtri(probability))

    @ignore_float_errors
    def mean(self) -> Floats:
        return np.exp(self.mu + self.sigma**2 / 2)

    @ignore_float_errors
    def partial_mean(self, hours: Floats) -> Floats:
        return np.exp(self.mu + self.sigma**2 / 2 + special.log_ndtr(self.z(hours) - self.sigma))

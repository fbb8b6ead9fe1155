"""The gamma distribution."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import special

from wearout.transforms.core.arrays import Floats
from wearout.transforms.life.families.searched import Searched, Slice, Summary
from wearout.transforms.life.numerics import ignore_float_errors, stirling_error
from wearout.transforms.life.samples import Samples

_FAR_TAIL = 1e-100
"""Below this reliability a continued fraction takes over, which cannot underflow."""


@dataclass(frozen=True, eq=False)
class Gamma(Searched):
    """R(t) = Q(shape, t / scale), the regularised upper incomplete gamma function. The mean is shape x scale.

    The hazard tends to 1 / scale. Probability paper would change with the shape, so there is no regression.
    """

    name = "gamma"
    methods = ("mle", "moments")
    shape: Floats
    scale: Floats

    def log_reliability(self, hours: Floats) -> Floats:
        return _tail(self.shape, hours / self.scale, _log_peak(self.shape))[0]

    def reliability(self, hours: Floats) -> Floats:
        return special.gammaincc(self.shape, hours / self.scale)

    def unreliability(self, hours: Floats) -> Floats:
        return special.gammainc(self.shape, hours / self.scale)

    @ignore_float_errors
    def log_density(self, hours: Floats) -> Floats:
        positive = _log_peak(self.shape) - self.shape * _deviance(hours / self.mean()) - np.log(hours)
        return np.where(hours == 0, np.log(self._density_at_zero), positive)

    @ignore_float_errors
    def hazard(self, hours: Floats) -> Floats:
        _, age_times_hazard = _tail(self.shape, hours / self.scale, _log_peak(self.shape))
        return np.where(hours == 0, self._density_at_zero, age_times_hazard / hours)

    def quantile(self, probability: Floats) -> Floats:
        return self.scale * special.gammaincinv(self.shape, probability)

    def mean(self) -> Floats:
        return self.shape * self.scale

    def partial_mean(self, hours: Floats) -> Floats:
        return self.mean() * special.gammainc(self.shape + 1, hours / self.scale)

    @property
    def _density_at_zero(self) -> Floats:
        return np.power(0.0, self.shape - 1) / self.scale

    @classmethod
    def moments(cls, samples: Samples) -> Self:
        mean = samples.mean(samples.hours)
        return cls.at(mean / samples.deviation(samples.hours), np.log(mean))

    @classmethod
    def at(cls, steepness: Floats, centre: Floats) -> Self:
        return cls(steepness**2, np.exp(centre) / steepness**2)

    @property
    def steepness(self) -> Floats:
        return np.sqrt(self.shape)

    @property
    def centre(self) -> Floats:
        return np.log(self.mean())

    @classmethod
    def summarise(cls, samples: Samples) -> Summary:
        """The scatter is the log of the failures' mean less the mean of their logs."""
        failed = samples.failed
        mean = failed.mean(failed.hours)
        scatter = failed.mean(_deviance(failed.hours / failed.spread(mean)))
        return Summary(failed.sizes, np.log(mean), scatter, samples.survivals)

    @classmethod
    def slice(cls, summary: Summary, steepness: Floats, centre: Floats) -> Slice:
        failures, survivals, shape = summary.failures, summary.survivals, steepness**2
        log_peak, offset = _log_peak(shape), summary.middle - centre
        shapes, x = survivals.spread(shape), survivals.hours * survivals.spread(shape * np.exp(-centre))
        log_reliability, pull = _tail(shapes, x, survivals.spread(log_peak))
        rise = pull * (shapes - x + pull)
        terms = (log_reliability, pull, rise, rise * (shapes - x + 2 * pull) - pull * x)
        value, first, second, third = (survivals.total(survivals.signs * term) for term in terms)
        weight = failures * shape
        return Slice(
            value + failures * log_peak - weight * (np.expm1(offset) - offset + summary.scatter),
            first + weight * np.expm1(offset),
            -second - weight * np.exp(offset),
            third + weight * np.exp(offset),
        )


def _deviance(ratio: Floats) -> Floats:
    return ratio - 1 - np.log(ratio)


def _log_peak(shape: Floats) -> Floats:
    """ln(t f(t)) at the mean. Working from here avoids subtracting huge numbers at large shapes."""
    return np.log(shape / (2 * np.pi)) / 2 - stirling_error(shape)


@ignore_float_errors
def _tail(shape: Floats, x: Floats, log_peak: Floats) -> tuple[Floats, Floats]:
    """ln R(x) and x h(x), at scale 1."""
    shape, x, log_peak = np.broadcast_arrays(shape, x, log_peak)
    log_x_density = log_peak - shape * _deviance(x / shape)
    log_reliability, is_early = np.empty(x.shape), x < shape + 1
    log_reliability[is_early] = np.log1p(-special.gammainc(shape[is_early], x[is_early]))
    log_reliability[~is_early] = np.log(special.gammaincc(shape[~is_early], x[~is_early]))
    x_hazard = np.array(np.exp(log_x_density - log_reliability))
    is_far = (log_reliability < np.log(_FAR_TAIL)) & np.isfinite(x)
    if is_far.any():
        x_hazard[is_far] = _legendre_fraction(shape[is_far], x[is_far])
        log_reliability[is_far] = log_x_density[is_far] - np.log(x_hazard[is_far])
    return log_reliability, x_hazard


def _legendre_fraction(shape: Floats, x: Floats, depth: int = 12) -> Floats:
    """x h(x) for x well beyond the shape."""
    fraction = x - shape + 2 * depth + 1
    for level in range(depth, 0, -1):
        fraction = x - shape + 2 * level - 1 - level * (level - shape) / fraction
    return fraction

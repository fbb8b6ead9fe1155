"""Confidence limits that hold on small samples: quantiles of the posterior under a flat prior.

For a family with a centre and a steepness, a prior that is flat in the centre and in ln(steepness) gives
exact frequentist limits on complete samples, and very nearly so with suspensions. The steepness is summed
over a grid. At each node the centre follows a log-gamma curve, exactly so for the Weibull.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
from scipy import special

from wearout.transforms.core.arrays import Floats
from wearout.transforms.life.estimation.mixture import Mixture, grid_quantile
from wearout.transforms.life.families import Life
from wearout.transforms.life.families.base import Profile, Regular
from wearout.transforms.life.families.exponential import Exponential
from wearout.transforms.life.families.shifted import Shifted
from wearout.transforms.life.families.weibull import Weibull
from wearout.transforms.life.numerics import ignore_float_errors, stirling_error
from wearout.transforms.life.samples import Samples

B10 = np.array(0.1)
_FLATTEST = 0.05
_STEEPNESS_NODES = 28
_LOCATION_NODES = 24
_STEEPNESS_NODES_PER_LOCATION = 12

Quantiles = Callable[[float], Floats]
"""The value, for each sample, that a quantity is below with the given probability."""


@dataclass(frozen=True, eq=False)
class Posterior:
    """One sample in each row, one node of the grid in each column."""

    standard: Regular
    """The distribution at each node, with its centre at zero."""
    centre: Mixture
    gridded: dict[str, Quantiles] = field(default_factory=dict)
    """The parameters that the grid runs over."""

    @ignore_float_errors
    def limits(self, confidence: float, only: str | None = None) -> dict[str, Floats]:
        """Give two-sided limits on the parameters, the mean and B10, under the column names of `fits`."""
        quantities = {
            **self.gridded,
            self.standard.centre_name: self._centre_parameter,
            "mean_hours": self._age(self.standard.mean()),
            "b10_hours": self._age(self.standard.quantile(B10)),
        }
        columns = {}
        for name in [only] if only else quantities:
            quantiles = quantities[name]
            ends = quantiles((1 - confidence) / 2), quantiles((1 + confidence) / 2)
            columns[f"{name}_lower"], columns[f"{name}_upper"] = np.minimum(*ends), np.maximum(*ends)
        return columns

    @ignore_float_errors
    def age_limits(self, probabilities: Floats, confidence: float) -> tuple[Floats, Floats]:
        """Give limits on the ages by which those shares fail, with a column for each share."""
        ages = [self._age(self.standard.quantile(share)) for share in probabilities]
        lower, upper = ([age(tail) for age in ages] for tail in ((1 - confidence) / 2, (1 + confidence) / 2))
        return np.column_stack(lower), np.column_stack(upper)

    @ignore_float_errors
    def reliability_limits(self, hours: Floats, confidence: float) -> tuple[Floats, Floats]:
        """Give limits on R at each sample's row of `hours`, by inverting the band of `age_limits`."""
        log_hazards = np.sinh(np.linspace(np.arcsinh(-7), np.arcsinh(1.25), 40)) * 2
        times = self.standard.axis(hours)

        def read(band: Floats) -> Floats:
            ages = np.maximum.accumulate(np.clip(self.standard.axis(band), -1e300, 1e300), axis=1)
            rows = [
                np.interp(time, age, log_hazards, left=-np.inf) for time, age in zip(times, ages, strict=True)
            ]
            return np.exp(-np.exp(np.reshape(rows, hours.shape)))

        early, late = self.age_limits(-np.expm1(-np.exp(log_hazards)), confidence)
        return read(early), read(late)

    def _age(self, when_centred: Floats) -> Quantiles:
        """Give the quantiles of an age, from its value at each node when the centre is zero."""
        if not self.standard.has_log_axis:
            return replace(self.centre, mode=self.centre.mode + when_centred).quantile
        log_age = replace(self.centre, mode=self.centre.mode + np.clip(np.log(when_centred), -800, 800))
        return lambda probability: np.exp(log_age.quantile(probability))

    def _centre_parameter(self, probability: float) -> Floats:
        if self.standard.centre_name == "mu":
            return self.centre.quantile(probability)
        unshifted = Posterior(self.standard, replace(self.centre, floor=None))
        return unshifted._age(self.standard.parameters["scale"])(probability)


@ignore_float_errors
def posterior_of(life: Life, samples: Samples, known_shape: float | None = None) -> Posterior:
    """`life` is the maximum-likelihood fit of `samples`, and exists for all of them."""
    if isinstance(life, Shifted):
        return _with_location(life, samples)
    if known_shape is not None or isinstance(life, Exponential):
        standard, profile, log_weights = _at_one_shape(samples, known_shape or 1.0)
        return Posterior(standard, _mixture(profile, log_weights))
    if not isinstance(life, Regular):
        raise TypeError(f"{life.name} has no limits: build the family on Regular or Searched")
    standard, profile, log_weights, edges = _over_steepness(life, samples, _STEEPNESS_NODES)
    centre = _mixture(profile, log_weights)

    def steepness_parameter(probability: float) -> Floats:
        steepness = np.exp(grid_quantile(centre.weights, edges, probability))
        return life.at(steepness, life.centre).parameters[life.steepness_name]

    return Posterior(standard, centre, {life.steepness_name: steepness_parameter})


def _at_one_shape(samples: Samples, shape: float) -> tuple[Regular, Profile, Floats]:
    """Profile the Weibull of a known shape. At shape 1 it is the exponential."""
    shapes = np.full((len(samples), 1), float(shape))
    standard = Weibull(shapes, np.ones_like(shapes))
    profile = standard.profile(samples, shapes)
    return standard, profile, log_evidence(profile)


def _over_steepness(life: Regular, samples: Samples, nodes: int) -> tuple[Regular, Profile, Floats, Floats]:
    """Lay out cells that are narrow near the estimate, and widen to reach the long tail of flat curves."""
    best, step = np.log(life.steepness), 0.5 / np.sqrt(samples.failures)
    heights = life.profile(samples, np.exp(best[:, None] + step[:, None] * [-1, 0, 1])).log_likelihood
    error = np.fmin(step / np.sqrt(-np.diff(heights, n=2, axis=1)[:, 0]), 1.5)
    flattest = np.minimum(np.log(_FLATTEST), best - np.log(10)) if life.has_log_axis else best - np.log(200)
    reach_down = np.minimum(best - flattest, error * (5 + 25 * error))
    reach_up = np.minimum(5.5 * error, 4)
    low, high = -np.arcsinh(reach_down / (2 * error)), np.arcsinh(reach_up / (2 * error))
    even = low[:, None] + (high - low)[:, None] * np.linspace(0, 1, 2 * nodes + 1)
    points = best[:, None] + 2 * error[:, None] * np.sinh(even)
    cell_widths = np.cosh(even[:, 1::2]) * (error * (high - low))[:, None]
    steepness = np.exp(points[:, 1::2])
    profile = life.profile(samples, steepness)
    standard = life.at(steepness, np.zeros_like(steepness))
    return standard, profile, log_evidence(profile) + np.log(cell_widths), points[:, ::2]


def _with_location(life: Shifted, samples: Samples) -> Posterior:
    """Repeat the grid at several locations, under a prior that is flat from 0 to the first failure."""
    first, unshifted = samples.first_failure[:, None], life.unshifted
    typical_gap = unshifted.quantile(1 / (samples.sizes + 1))[:, None]
    widest, narrowest = np.minimum(first, 15 * typical_gap), np.minimum(first, typical_gap) / 100
    gaps = widest * (narrowest / widest) ** np.linspace(0, 1, 2 * _LOCATION_NODES + 1)
    locations, edges = first - gaps[:, 1::2], first - gaps[:, ::2]

    def grid_at(location: Floats) -> tuple[Floats, ...]:
        lives = samples.beyond(location)
        if isinstance(unshifted, Weibull):
            fit = Weibull.maximum_likelihood(lives, unshifted.shape)
            standard, profile, log_weights, _ = _over_steepness(fit, lives, _STEEPNESS_NODES_PER_LOCATION)
        else:
            standard, profile, log_weights = _at_one_shape(lives, 1.0)
        return standard.steepness, log_weights + np.log(first - location[:, None]), *profile

    shapes, log_weights, *profile = map(np.hstack, zip(*map(grid_at, locations.T), strict=True))
    centre = _mixture(Profile(*profile), log_weights)
    weights = centre.weights.reshape(len(samples), _LOCATION_NODES, -1)
    gridded: dict[str, Quantiles] = {"location": partial(grid_quantile, weights.sum(axis=2), edges)}
    if isinstance(unshifted, Weibull):
        gridded["shape"] = _across_locations(weights, np.log(shapes).reshape(weights.shape))
    floor = np.repeat(locations, weights.shape[2], axis=1)
    return Posterior(Weibull(shapes, np.ones_like(shapes)), replace(centre, floor=floor), gridded)


def _across_locations(weights: Floats, log_shapes: Floats) -> Quantiles:
    """Give the quantiles of the shape, whose log is taken as normal at each location."""
    share = weights.sum(axis=2)
    mean = (weights * log_shapes).sum(axis=2) / share
    deviation = np.sqrt((weights * (log_shapes - mean[..., None]) ** 2).sum(axis=2) / share)
    log_shape = Mixture(share, mean, deviation, np.zeros_like(mean))
    return lambda probability: np.exp(log_shape.quantile(probability))


def log_evidence(profile: Profile) -> Floats:
    """Integrate the likelihood over the centre, up to a constant."""
    return profile.log_likelihood + np.log(profile.width) + stirling_error(1 / profile.skew**2)


def _mixture(profile: Profile, log_weights: Floats) -> Mixture:
    is_usable = np.isfinite(log_weights) & np.isfinite(profile.centre)
    weights = special.softmax(np.where(is_usable, log_weights, -np.inf), axis=1)
    return Mixture(weights, profile.centre, profile.width, profile.skew)

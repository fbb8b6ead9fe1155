"""The two-parameter Weibull distribution."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import special

from wearout.transforms.core.arrays import Floats, Ints
from wearout.transforms.life.families.base import Profile, Regular
from wearout.transforms.life.numerics import Equations, ignore_float_errors, solve
from wearout.transforms.life.ranks import Direction, Plot
from wearout.transforms.life.samples import Samples

_LEAST_LOG_SHAPE = np.log(1e-3)


@dataclass(frozen=True, eq=False)
class Weibull(Regular):
    """R(t) = exp(-(t / scale)^shape). The hazard falls with age below shape 1, and rises above it."""

    name = "weibull"
    shape: Floats
    scale: Floats

    @ignore_float_errors
    def log_reliability(self, hours: Floats) -> Floats:
        return -((hours / self.scale) ** self.shape)

    @ignore_float_errors
    def log_density(self, hours: Floats) -> Floats:
        log_age = np.log(hours / self.scale)
        bend = np.where(self.shape == 1, 0.0, (self.shape - 1) * log_age)
        return np.log(self.shape / self.scale) + bend - np.exp(self.shape * log_age)

    @ignore_float_errors
    def hazard(self, hours: Floats) -> Floats:
        return self.shape / self.scale * (hours / self.scale) ** (self.shape - 1)

    @ignore_float_errors
    def quantile(self, probability: Floats) -> Floats:
        return self.scale * (-np.log1p(-probability)) ** (1 / self.shape)

    @ignore_float_errors
    def mean(self) -> Floats:
        return self.scale * special.gamma(1 + 1 / self.shape)

    @ignore_float_errors
    def partial_mean(self, hours: Floats) -> Floats:
        return self.mean() * special.gammainc(1 + 1 / self.shape, -self.log_reliability(hours))

    @classmethod
    def maximum_likelihood(cls, samples: Samples, guess: Floats | None = None) -> Self:
        return cls.given_shape(samples, best_shape(samples, guess))

    @classmethod
    def given_shape(cls, samples: Samples, shape: Floats) -> Self:
        """Weibayes: scale^shape is the sum of every life^shape, over the number of failures."""
        return cls.at(shape, _PowerSums(samples).log_scale(shape))

    @classmethod
    def regression(cls, plot: Plot, direction: Direction) -> Self:
        intercept, slope = plot.line(np.log(plot.hours), _ordinate(plot), direction)
        return cls.at(1 / slope, intercept)

    @classmethod
    def regression_given_shape(cls, plot: Plot, shape: Floats) -> Self:
        """With the slope fixed, both directions give the line through the mean point."""
        return cls.at(shape, plot.mean(np.log(plot.hours)) - plot.mean(_ordinate(plot)) / shape)

    @classmethod
    def moments(cls, samples: Samples) -> Self:
        mean = samples.mean(samples.hours)
        variation = samples.deviation(samples.hours) / mean

        def mismatch_for(which: Ints) -> Equations:
            def mismatch(log_shape: Floats) -> tuple[Floats, Floats]:
                x = np.exp(-log_shape)
                implied = special.gammaln(1 + 2 * x) - 2 * special.gammaln(1 + x)
                slope = 2 * x * (special.digamma(1 + 2 * x) - special.digamma(1 + x))
                return np.log1p(variation[which] ** 2) - implied, slope

            return mismatch

        # Where the lives hardly differ, rounding swamps the equation and its limit is the better answer.
        limit = np.pi / np.sqrt(6) / variation
        shape = np.where(limit > 1e5, limit, np.exp(solve(mismatch_for, np.log(limit))))
        return cls(shape, mean / special.gamma(1 + 1 / shape))

    def index_of_fit(self, plot: Plot) -> Floats:
        return plot.correlation(np.log(plot.hours), _ordinate(plot))

    @classmethod
    def at(cls, steepness: Floats, centre: Floats) -> Self:
        return cls(steepness, np.exp(centre))

    @property
    def steepness(self) -> Floats:
        return self.shape

    @property
    def centre(self) -> Floats:
        return np.log(self.scale)

    def profile(self, samples: Samples, steepness: Floats) -> Profile:
        sums, failures = _PowerSums(samples), samples.failures[:, None]
        centre = np.column_stack([sums.log_scale(shape) for shape in steepness.T])
        mean_log_failure = (sums.mean_failure + sums.log_longest)[:, None]
        log_likelihood = failures * (
            np.log(steepness) + steepness * (mean_log_failure - centre) - mean_log_failure
        )
        skew = np.broadcast_to(1 / np.sqrt(failures), steepness.shape)
        return Profile(log_likelihood, centre, skew / steepness, skew)


def best_shape(samples: Samples, guess: Floats | None = None, tolerance: float = 1e-6) -> Floats:
    """The scale has a closed form at any shape, which leaves one equation with at most one root."""

    def score_for(which: Ints) -> Equations:
        sums = _PowerSums(samples.take(which))
        return lambda log_shape: sums.score(np.exp(log_shape))

    if guess is None:
        guess = np.pi / np.sqrt(6) / samples.deviation(samples.log_hours)
    log_shape = solve(score_for, np.log(guess), lower=_LEAST_LOG_SHAPE, tolerance=tolerance)
    return np.where(log_shape > _LEAST_LOG_SHAPE + 0.01, np.exp(log_shape), np.nan)


def _ordinate(plot: Plot) -> Floats:
    return np.log(-np.log1p(-plot.probabilities))


class _PowerSums:
    """S(b), the sum of hours^b - entry_hours^b. Ages are shares of the longest, so none overflows."""

    def __init__(self, samples: Samples) -> None:
        self.samples = samples
        self.log_longest = np.log(samples.longest)
        self.ends = samples.log_hours - samples.spread(self.log_longest)
        self.mean_failure = samples.total(self.ends * samples.is_failure) / samples.failures
        self.entered = np.flatnonzero(samples.entry_hours > 0)
        self.spans = np.log(samples.hours[self.entered] / samples.entry_hours[self.entered])

    def log_scale(self, shape: Floats) -> Floats:
        terms, _ = self._terms(shape)
        return self.log_longest + np.log(self.samples.total(terms) / self.samples.failures) / shape

    def score(self, shape: Floats) -> tuple[Floats, Floats]:
        """S'/S - 1/b - the mean log failure, which is zero at the estimate, and its slope in ln b."""
        terms, at_entry = self._terms(shape)
        first = terms * self.ends
        second = first * self.ends
        first[self.entered] += at_entry * self.spans
        second[self.entered] += at_entry * self.spans * (2 * self.ends[self.entered] - self.spans)
        total = self.samples.total(terms)
        mean = self.samples.total(first) / total
        variance = self.samples.total(second) / total - mean**2
        return mean - 1 / shape - self.mean_failure, shape * variance + 1 / shape

    def _terms(self, shape: Floats) -> tuple[Floats, Floats]:
        """The terms of S, and entry_hours^b of the lives that have an entry age."""
        shapes = self.samples.spread(shape)
        terms = np.exp(shapes * self.ends)
        at_end, decay = terms[self.entered], -shapes[self.entered] * self.spans
        terms[self.entered] = -at_end * np.expm1(decay)
        return terms, at_end * np.exp(decay)

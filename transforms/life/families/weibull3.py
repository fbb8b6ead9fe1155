"""The three-parameter Weibull distribution."""

from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from wearout.transforms.core.arrays import Floats, Ints
from wearout.transforms.life.families.shifted import Shifted
from wearout.transforms.life.families.weibull import Weibull, best_shape
from wearout.transforms.life.numerics import Equations, golden_section_max, solve
from wearout.transforms.life.ranks import Direction, Plot
from wearout.transforms.life.samples import Samples

_CLOSENESS = np.array([0, 0.4, 0.8, 1.3, 1.9, 2.6, 3.4, 4.3, 5.4, 6.8, 8.5, 11, 14])
"""The locations that are tried first, as -ln(the share of the first failure's age that lies beyond them)."""


@dataclass(frozen=True, eq=False)
class Weibull3(Shifted):
    """R(t) = exp(-((t - location) / scale)^shape) beyond the location, and 1 before it."""

    name = "weibull3"
    methods = ("mle", "rrx", "rry")
    shape: Floats
    scale: Floats

    @property
    def unshifted(self) -> Weibull:
        return Weibull(self.shape, self.scale)

    @classmethod
    def maximum_likelihood(cls, samples: Samples) -> Self:
        """The first peak of the likelihood as the location rises from zero, which may be at zero itself.

        Below shape 1 the likelihood grows without bound as the location nears the first failure. That is no
        estimate, so a sample that gets there without passing a peak has none.
        """
        low, high, start, shapes = _bracket_first_peak(samples)

        def descent_for(which: Ints) -> Equations:
            part, latest = samples.take(which), np.full(len(which), np.nan)

            def descent(closeness: Floats) -> tuple[Floats, Floats]:
                # A solved sample keeps its shape, so its result does not depend on how long others take.
                here = _Ridge.at(part, closeness, shapes[which])
                has_moved = (closeness != latest) & np.isfinite(closeness)
                latest[:], shapes[which[has_moved]] = closeness, here.shape[has_moved]
                return -here.slope, -here.bend

            return descent

        closeness = np.where(high == 0, 0.0, solve(descent_for, start, low, high, tolerance=1e-4))
        location = _location(samples.first_failure, closeness)
        beyond = Weibull.maximum_likelihood(samples.beyond(np.nan_to_num(location)), shapes)
        return cls(location, beyond.shape, beyond.scale)

    @classmethod
    def regression(cls, plot: Plot, direction: Direction) -> Self:
        """The location is the one that makes the plot straightest."""
        first, paper = plot.smallest(plot.hours), Weibull(np.ones(1), np.ones(1))

        def straightness(closeness: Floats | float) -> Floats:
            return paper.index_of_fit(_beyond(plot, _location(first, closeness)))

        tried = np.column_stack([straightness(each) for each in _CLOSENESS])
        best = tried.argmax(axis=1)
        low, high = (_CLOSENESS[np.clip(best + side, 0, len(_CLOSENESS) - 1)] for side in (-1, 1))
        closeness = golden_section_max(straightness, low, high)
        location = _location(first, np.where(straightness(closeness) > tried[:, 0], closeness, 0.0))
        beyond = Weibull.regression(_beyond(plot, location), direction)
        return cls(location, beyond.shape, beyond.scale)

    def index_of_fit(self, plot: Plot) -> Floats:
        return self.unshifted.index_of_fit(_beyond(plot, self.location))


def _location(first_failure: Floats, closeness: Floats | float) -> Floats:
    return first_failure * (1 - np.exp(-closeness))


def _beyond(plot: Plot, location: Floats) -> Plot:
    return replace(plot, hours=plot.hours - plot.spread(location))


def _bracket_first_peak(samples: Samples) -> tuple[Floats, Floats, Floats, Floats]:
    """The closeness before the peak, after it and near it, and a shape nearby. NaN where there is no peak."""
    low, high, start, shapes = (np.full(len(samples), np.nan) for _ in range(4))
    climbing, guess = np.arange(len(samples)), None
    last_closeness, last_slope = 0.0, np.full(len(samples), np.nan)
    for closeness in _CLOSENESS:
        here = _Ridge.at(samples.take(climbing), closeness, guess)
        is_over = here.slope <= 0
        over, share = climbing[is_over], (last_slope / (last_slope - here.slope))[is_over]
        low[over], high[over], shapes[over] = last_closeness, closeness, here.shape[is_over]
        start[over] = last_closeness + share * (closeness - last_closeness)
        may_peak = (here.slope > 0) & (here.shape > 1)
        climbing, guess = climbing[may_peak], here.shape[may_peak]
        last_closeness, last_slope = closeness, here.slope[may_peak]
        if not len(climbing):
            break
    return low, high, start, shapes


class _Ridge(NamedTuple):
    """The log-likelihood's first two derivatives in the closeness, with shape and scale at their best."""

    slope: Floats
    bend: Floats
    shape: Floats

    @classmethod
    def at(cls, samples: Samples, closeness: Floats | float, guess: Floats | None) -> Self:
        location = _location(samples.first_failure, closeness)
        lives, gap = samples.beyond(location), samples.first_failure - location
        shape, failures = best_shape(lives, guess, tolerance=1e-3), lives.failures

        # Means over the ages, weighted by age^shape, of their log (x) and of the gap's share in them (u).
        log_longest = np.log(lives.longest)
        sums = _weighted_sums(lives, lives.hours, shape, gap, log_longest)
        if lives.has_entry_ages.any():
            entered = lives.where(lives.entry_hours > 0)
            sums -= _weighted_sums(entered, entered.entry_hours, shape, gap, log_longest)
        x, xx, u, uu, ux = sums[1:] / sums[0]
        failure_shares = lives.spread(gap) / lives.hours * lives.is_failure
        first, second = lives.total(failure_shares), lives.total(failure_shares**2)

        slope = failures * shape * u - (shape - 1) * first
        bend = failures * shape * (shape * u**2 - (shape - 1) * uu) - (shape - 1) * second - slope
        twist = failures * (u + shape * (ux - u * x)) - first
        return cls(slope, bend + twist**2 / (failures * (xx - x**2 + 1 / shape**2)), shape)


def _weighted_sums(lives: Samples, hours: Floats, shape: Floats, gap: Floats, log_longest: Floats) -> Floats:
    x, u = np.log(hours) - lives.spread(log_longest), lives.spread(gap) / hours
    weights = np.exp(lives.spread(shape) * x)
    by_x, by_u = weights * x, weights * u
    return np.array([lives.total(each) for each in (weights, by_x, by_x * x, by_u, by_u * u, by_u * x)])

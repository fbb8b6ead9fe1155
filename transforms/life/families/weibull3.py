"""The three-parameter Weibull distribution."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from wearout.transforms.arrays import Floats, Ints
from wearout.transforms.life.families.shifted import Shifted
from wearout.transforms.life.families.weibull import Weibull
from wearout.transforms.life.numerics import Equations, solve, summit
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
        low, high, shape = _bracket_first_peak(samples)

        def descent_for(which: Ints) -> Equations:
            part = samples.take(which)
            return lambda closeness: (-_ascent(part, closeness, shape[which])[0], None)

        closeness = solve(
            descent_for, np.where(high > 0, (low + high) / 2, np.nan), low, high, tolerance=1e-5
        )
        location = _location(samples.first_failure, np.where(high == 0, 0.0, closeness))
        beyond = Weibull.maximum_likelihood(samples.beyond(np.nan_to_num(location)), shape)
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
        closeness = summit(straightness, low, high)
        location = _location(first, np.where(straightness(closeness) > tried[:, 0], closeness, 0.0))
        beyond = Weibull.regression(_beyond(plot, location), direction)
        return cls(location, beyond.shape, beyond.scale)

    def index_of_fit(self, plot: Plot) -> Floats:
        return self.unshifted.index_of_fit(_beyond(plot, self.location))


def _location(first_failure: Floats, closeness: Floats | float) -> Floats:
    return first_failure * (1 - np.exp(-closeness))


def _beyond(plot: Plot, location: Floats) -> Plot:
    return replace(plot, hours=plot.hours - plot.spread(location))


def _bracket_first_peak(samples: Samples) -> tuple[Floats, Floats, Floats]:
    """The closeness just before and after the peak, and a shape nearby. NaN where there is no peak."""
    low, high, shape = (np.full(len(samples), np.nan) for _ in range(3))
    climbing, guess, previous = np.arange(len(samples)), None, 0.0
    for closeness in _CLOSENESS:
        ascent, shapes = _ascent(samples.take(climbing), closeness, guess)
        over = climbing[ascent <= 0]
        low[over], high[over], shape[over] = previous, closeness, shapes[ascent <= 0]
        may_peak = (ascent > 0) & (shapes > 1)
        climbing, guess, previous = climbing[may_peak], shapes[may_peak], closeness
        if not len(climbing):
            break
    return low, high, shape


def _ascent(samples: Samples, closeness: Floats | float, guess: Floats | None) -> tuple[Floats, Floats]:
    """The slope of the profile log-likelihood in the closeness, and the best shape there."""
    location = _location(samples.first_failure, closeness)
    beyond = samples.beyond(location)
    fit = Weibull.maximum_likelihood(beyond, guess)
    each = fit.map(beyond.spread)
    slopes = each.hazard(beyond.hours) - beyond.is_failure * (each.shape - 1) / beyond.hours
    entered = np.flatnonzero(beyond.entry_hours)
    slopes[entered] -= each.take(entered).hazard(beyond.entry_hours[entered])
    return beyond.total(slopes) * (samples.first_failure - location), fit.shape

"""Maximum likelihood for families whose failures reduce to a few sums, but whose suspensions do not.

At any steepness the likelihood has one peak in the centre. So the search is two nested one-variable
problems, each kept inside a bracket, and needs neither a good start nor a line search.
"""

from abc import abstractmethod
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from wearout.transforms.core.arrays import Floats, Ints
from wearout.transforms.life.families.base import Profile, Regular
from wearout.transforms.life.numerics import Equations, solve
from wearout.transforms.life.samples import Samples, Survivals

_STEP = 1e-4
"""Of the central differences in ln(steepness)."""
_FLATTEST = np.log(1e-2)
"""A likelihood still rising at this share of the first guess of the steepness has no maximum."""


class Summary(NamedTuple):
    """All that the likelihood needs of each sample."""

    failures: Ints
    middle: Floats
    """The centre of the failures alone."""
    scatter: Floats
    """Their spread about it, in the family's own measure."""
    survivals: Survivals

    def take(self, which: Ints) -> "Summary":
        return Summary(
            self.failures[which], self.middle[which], self.scatter[which], self.survivals.take(which)
        )


class Slice(NamedTuple):
    """The log-likelihood, up to a constant, and its first three derivatives in the centre."""

    value: Floats
    first: Floats
    second: Floats
    third: Floats


@dataclass(frozen=True, eq=False)
class Searched(Regular):
    """The steepness must be about 1 / the standard deviation along the family's axis."""

    @classmethod
    @abstractmethod
    def summarise(cls, samples: Samples) -> Summary: ...

    @classmethod
    @abstractmethod
    def slice(cls, summary: Summary, steepness: Floats, centre: Floats) -> Slice: ...

    @classmethod
    def maximum_likelihood(cls, samples: Samples) -> Self:
        summary = cls.summarise(samples)
        centres = summary.middle.copy()

        def score_for(which: Ints) -> Equations:
            part, latest = summary.take(which), np.full(len(which), np.nan)

            def score(log_steepness: Floats) -> tuple[Floats, Floats]:
                # A solved sample keeps its centre, so its result does not depend on how long others take.
                steepness, has_moved = np.exp(log_steepness), log_steepness != latest
                latest[:] = log_steepness
                centre = cls._best_centre(part, steepness, centres[which], tolerance=0.03)
                below, here, above = (
                    cls.slice(part, steepness * np.exp(step), centre) for step in (-_STEP, 0, _STEP)
                )
                slope = (above.value - below.value) / (2 * _STEP)
                bend = (above.value - 2 * here.value + below.value) / _STEP**2
                twist = (above.first - below.first) / (2 * _STEP)
                to_peak = -here.first / here.second
                centres[which[has_moved]] = (centre + to_peak)[has_moved]
                return -slope - twist * to_peak, twist**2 / here.second - bend

            return score

        guess = -np.log(cls._spread(samples))
        found = solve(score_for, guess, lower=guess + _FLATTEST, tolerance=1e-5)
        steepness = np.where(found > guess + _FLATTEST + 1e-3, np.exp(found), np.nan)
        return cls.at(steepness, cls._best_centre(summary, steepness, centres, tolerance=1e-5))

    def profile(self, samples: Samples, steepness: Floats) -> Profile:
        summary, centre, columns = self.summarise(samples), self.centre, []
        for column in steepness.T:
            best = self._best_centre(summary, column, centre, tolerance=1e-2)
            here = self.slice(summary, column, best)
            width = 1 / np.sqrt(-here.second)
            columns.append((here.value, best, width, here.third * width**3))
            centre = np.where(np.isfinite(best), best, self.centre)
        return Profile(*(np.column_stack(each) for each in zip(*columns, strict=True)))

    @classmethod
    def _best_centre(cls, summary: Summary, steepness: Floats, start: Floats, tolerance: float) -> Floats:
        def score_for(which: Ints) -> Equations:
            part, steep, origin = summary.take(which), steepness[which], start[which]

            def score(deviations: Floats) -> tuple[Floats, Floats]:
                here = cls.slice(part, steep, origin + deviations / steep)
                return -here.first, -here.second / steep

            return score

        # With no suspension and no entry age, the best centre is that of the failures.
        is_plain = summary.survivals.sizes == 0
        deviations = solve(score_for, np.where(is_plain, np.nan, 0.0), tolerance=tolerance)
        return np.where(is_plain, summary.middle, start + deviations / steepness)

    @classmethod
    def _spread(cls, samples: Samples) -> Floats:
        """A first guess of the deviation, from the failures and the suspensions that outlasted their mean."""
        ages = cls.axis(samples.hours)
        gaps = ages - samples.spread(samples.failed.mean(ages[samples.is_failure]))
        counts = samples.is_failure | (gaps > 0)
        return np.sqrt(samples.total(gaps**2 * counts) / samples.count(counts))

"""Quantiles of a weighted sum of skewed bell curves, which is the form that every posterior here takes."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from wearout.transforms.core.arrays import Bools, Floats, Ints
from wearout.transforms.life.numerics import Equations, ignore_float_errors, solve, stirling_error
from wearout.transforms.life.segments import Segments

_NEARLY_SYMMETRIC = 0.2
"""Below this skew, Wilson and Hilferty's cube root gives the gamma's probabilities to within 0.0002."""
_NEGLIGIBLE_WEIGHT = 1e-7


@dataclass(frozen=True, eq=False)
class Mixture:
    """One mixture in each row, one component in each column.

    A component is a log-gamma curve: mode - (width / skew) ln(G / a), where G is Gamma(a) and a = 1 / skew^2.
    As its skew goes to 0 it becomes a normal curve.
    """

    weights: Floats
    mode: Floats
    width: Floats
    skew: Floats
    floor: Floats | None = None
    """If given, the variable is ln(floor + exp(component)): the log of an age that starts at a location."""

    @ignore_float_errors
    def quantile(self, probability: float) -> Floats:
        matters = self.weights > _NEGLIGIBLE_WEIGHT
        middle = self.mode if self.floor is None else np.logaddexp(np.log(self.floor), self.mode)
        width = self.width * np.exp(self.mode - middle)
        mean = np.where(matters, self.weights * middle, 0).sum(axis=1)
        scatter = np.where(matters, self.weights * np.hypot(middle - mean[:, None], width), 0).sum(axis=1)
        target = special.ndtri(probability)

        def shortfall_for(which: Ints) -> Equations:
            distribution = _Components(self, which, matters[which])

            # On the normal scale the distribution function is nearly straight, so few steps are needed.
            def shortfall(deviations: Floats) -> tuple[Floats, Floats]:
                below, density = distribution.at(mean[which] + deviations * scatter[which])
                z = special.ndtri(np.clip(below, 0, 1))
                return z - target, density * scatter[which] * np.sqrt(2 * np.pi) * np.exp(z * z / 2)

            return shortfall

        start = np.where(scatter > 0, target, np.nan)
        return mean + scatter * solve(shortfall_for, start, tolerance=1e-3)


class _Components:
    """The components that matter in some rows of a mixture, as flat arrays."""

    def __init__(self, mixture: Mixture, which: Ints, matters: Bools) -> None:
        self.rows, columns = np.nonzero(matters)
        self.layout = Segments(matters.sum(axis=1))
        chosen = which[self.rows], columns
        self.weights, self.mode, self.width = (
            mixture.weights[chosen],
            mixture.mode[chosen],
            mixture.width[chosen],
        )
        self.floor = None if mixture.floor is None else mixture.floor[chosen]
        self.skew = np.where(np.abs(mixture.skew[chosen]) < 1e-6, 1e-6, mixture.skew[chosen])
        self.a = 1 / self.skew**2
        self.peak = self.weights * np.exp(-stirling_error(self.a)) / (np.sqrt(2 * np.pi) * self.width)
        self.skewed = np.flatnonzero(np.abs(self.skew) > _NEARLY_SYMMETRIC)

    def at(self, x: Floats) -> tuple[Floats, Floats]:
        """Compute each row's distribution function and density."""
        value, stretch = x[self.rows], np.ones(1)
        if self.floor is not None:
            share_beyond = np.maximum(1 - self.floor * np.exp(-value), 1e-300)
            value, stretch = value + np.log(share_beyond), 1 / share_beyond
        log_ratio = np.minimum(self.skew * (self.mode - value) / self.width, 200)
        below = special.ndtr(-3 * np.expm1(log_ratio / 3) / self.skew - self.skew / 3)
        a = self.a[self.skewed]
        exact = special.gammainc(a, a * np.exp(log_ratio[self.skewed]))
        below[self.skewed] = np.where(self.skew[self.skewed] > 0, 1 - exact, exact)
        density = self.peak * np.exp(self.a * (log_ratio - np.expm1(log_ratio))) * stretch
        return self.layout.total(self.weights * below), self.layout.total(density)


@ignore_float_errors
def grid_quantile(weights: Floats, edges: Floats, probability: float) -> Floats:
    """Find a quantile of each row's smooth density, from its values at the middles of the cells."""
    neighbours = np.pad(weights, ((0, 0), (1, 1)), mode="edge")
    masses = np.maximum(weights + np.diff(neighbours, n=2, axis=1) / 24, 0)
    below = np.pad(np.cumsum(masses, axis=1), ((0, 0), (1, 0)))
    below /= below[:, -1:]
    rows, cell = np.arange(len(weights)), np.maximum((below < probability).sum(axis=1) - 1, 0)
    start, end = below[rows, cell], below[rows, cell + 1]
    z_start, z_end = special.ndtri(start), special.ndtri(end)
    on_normal_scale = (special.ndtri(probability) - z_start) / (z_end - z_start)
    share = np.where(np.isfinite(z_end - z_start), on_normal_scale, (probability - start) / (end - start))
    return edges[rows, cell] + share * (edges[rows, cell + 1] - edges[rows, cell])

"""A posterior in, sets of Weibull lives that stand for it out. None is random."""

from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.special import gamma, gammainc, gammaincinv

from wearout.transforms.core.arrays import Floats, Ints
from wearout.transforms.life.families import Life
from wearout.transforms.life.families.weibull import Weibull
from wearout.transforms.life.numerics import ignore_float_errors
from wearout.transforms.plan.posterior import SHAPES, Posterior

_NEGLIGIBLE = 1e-5
_SCALE_NODES = 3
COARSE, FINE = 144, 987
"""Sizes of lattice. Fibonacci numbers spread points most evenly over a square."""
_GOLDEN = (5**0.5 - 1) / 2
_LOG_HAZARDS = np.linspace(-24, 6, 3001)


class Draws(NamedTuple):
    """Weighted lives, in order of their owners. The parameters are columns."""

    owner: Ints
    weight: Floats
    life: Life


@dataclass(frozen=True, eq=False)
class _Tabulated(Weibull):
    """A Weibull with one of `SHAPES`, whose integral comes from a table in a fifth of the time."""

    @ignore_float_errors
    def log_reliability(self, hours: Floats) -> Floats:
        return -np.exp(self._log_hazard(hours))

    @ignore_float_errors
    def restricted_mean(self, hours: Floats) -> Floats:
        row = np.searchsorted(SHAPES, self.shape) * len(_LOG_HAZARDS)
        place = (self._log_hazard(hours) - _LOG_HAZARDS[0]) / (_LOG_HAZARDS[1] - _LOG_HAZARDS[0])
        place = np.fmin(np.fmax(place, 0), len(_LOG_HAZARDS) - 1)
        whole = place.astype(np.int64)
        place -= whole
        whole += row
        shares, steps = _shares_lived()
        return np.minimum(hours * (shares[whole] + place * steps[whole]), self.mean())

    def _log_hazard(self, hours: Floats) -> Floats:
        return self.shape * np.log(hours / self.scale)


def for_means(posterior: Posterior, rows: Ints) -> Draws:
    """Every shape that has any weight, with Gauss's three nodes for the scale."""
    owner, shape = np.nonzero(posterior.weights[rows] > _NEGLIGIBLE)
    counts, count = np.unique(posterior.failures[rows], return_inverse=True)
    nodes, weights = (each[count[owner]] for each in _gamma_nodes(counts))
    weights = weights * posterior.weights[rows[owner], shape][:, None]
    owner, shape = (np.repeat(each, _SCALE_NODES) for each in (owner, shape))
    weight = weights.ravel() / np.bincount(owner, weights.ravel())[owner]
    return Draws(owner, weight, _lives(posterior, rows[owner], shape, nodes.ravel()))


def for_ranges(posterior: Posterior, rows: Ints, size: int) -> Draws:
    """So many for each item, all equally likely: a lattice over the quantiles of shape and scale."""
    shares = (np.arange(size) + 0.5) / size
    offsets = np.arange(len(rows))[:, None]
    reached = np.cumsum(posterior.weights[rows], axis=1) + offsets
    shape = (np.searchsorted(reached.ravel(), shares + offsets) % len(SHAPES)).ravel()
    counts, count = np.unique(posterior.failures[rows], return_inverse=True)
    nodes = np.array([_gamma_lattice(each, size) for each in counts])[count]
    owner = np.repeat(np.arange(len(rows)), size)
    weight = np.full(len(owner), 1 / size)
    return Draws(owner, weight, _lives(posterior, rows[owner], shape, nodes.ravel()))


def _lives(posterior: Posterior, rows: Ints, shape: Ints, gammas: Floats) -> Life:
    scale = np.exp((posterior.log_exposure[rows, shape] - np.log(gammas)) / SHAPES[shape])
    return _Tabulated(SHAPES[shape][:, None], scale[:, None])


def _gamma_nodes(counts: Floats) -> tuple[Floats, Floats]:
    """Nodes and weights for a mean over Gamma(count, 1), from the Laguerre polynomials' Jacobi matrix."""
    order = np.arange(_SCALE_NODES)
    jacobi = np.zeros((len(counts), _SCALE_NODES, _SCALE_NODES))
    jacobi[:, order, order] = 2 * order + counts[:, None]
    jacobi[:, order[1:], order[:-1]] = np.sqrt(order[1:] * (order[:-1] + counts[:, None]))
    nodes, vectors = np.linalg.eigh(jacobi)
    return nodes, vectors[:, 0, :] ** 2


@cache
def _gamma_lattice(count: float, size: int) -> Floats:
    return gammaincinv(count, (np.arange(size) * round(_GOLDEN * size) % size + 0.5) / size)


@cache
def _shares_lived() -> tuple[Floats, Floats]:
    """By shape and cumulative hazard, the mean of R up to that age; and the step to the next entry."""
    power = 1 / SHAPES[:, None]
    shares = gamma(1 + power) * gammainc(power, np.exp(_LOG_HAZARDS)) * np.exp(-power * _LOG_HAZARDS)
    return shares.ravel(), np.diff(shares, append=shares[:, -1:]).ravel()

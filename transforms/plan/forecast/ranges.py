"""Turn a mean and a variance into a 90% range, and widen it as far as past errors call for."""

from functools import cache

import numpy as np
from scipy.special import gammaincinv, ndtri

from wearout.transforms.core.arrays import Floats
from wearout.transforms.life.numerics import ignore_float_errors

_TAILS = np.array([0.05, 0.95])
_SHAPES = np.geomspace(1e-4, 1e7, 1200)
_LEAST_WIDENED_SHAPE = 0.3
_PRIOR_ERRORS = 4
_ERRORS_KEPT = 0.5 ** (1 / 24)


Range = dict[str, Floats]
"""The `expected` value, and its `lower` and `upper` limits, which always hold it."""


def count_range(mean: Floats | float, variance: Floats | float, widening: float = 1) -> Range:
    """Take the range from the gamma distribution, in whole numbers."""
    _, lower, upper = _gamma(mean, variance, widening)
    return {
        "expected": np.asarray(mean),
        "lower": np.minimum(lower.round(), np.floor(mean)),
        "upper": np.maximum(upper.round(), np.ceil(mean)),
    }


@ignore_float_errors
def amount_range(mean: Floats | float, variance: Floats | float, count: Range, widening: float = 1) -> Range:
    """Give the range of the hours or money of a `count` of failures. It holds that range times their mean."""
    shape, lower, upper = _gamma(mean, variance, widening)
    # Where a few huge amounts make the variance, the gamma's lower limit is next to nothing and the
    # lognormal's is too high.
    spread = np.log1p(1 / shape)
    lower = (lower + mean * np.exp(ndtri(_TAILS[0]) * np.sqrt(spread) - spread / 2)) / 2
    each = np.where(count["expected"] > 0, mean / count["expected"], 0)
    return {
        "expected": np.asarray(mean),
        "lower": np.minimum(lower, each * count["lower"]),
        "upper": np.maximum(upper, each * count["upper"]),
    }


def widening(squared_errors: Floats, usual: float = 1, overlap: int = 1) -> float:
    """Estimate the factor for a variance, from the past errors in its own units, oldest first.

    It is Student's: few errors leave doubt about their size. `overlap` of them in a row count as one.
    """
    weights = _ERRORS_KEPT ** np.arange(len(squared_errors))[::-1] / overlap
    return float((_PRIOR_ERRORS * usual + weights @ squared_errors) / (_PRIOR_ERRORS + weights.sum() - 1))


@ignore_float_errors
def _gamma(mean: Floats | float, variance: Floats | float, widening: float) -> tuple[Floats, Floats, Floats]:
    """Give the shape and the limits of the gamma distribution with this mean and widened variance."""
    shape = np.where(np.greater(mean, 0), np.square(mean) / variance, 1)
    # Past this, more variance would only push the gamma's upper limit down again.
    shape = np.maximum(shape / widening, np.minimum(shape, _LEAST_WIDENED_SHAPE))
    lower, upper = (mean * np.interp(np.log(shape), np.log(_SHAPES), each) for each in _limits())
    return shape, lower, upper


@cache
def _limits() -> Floats:
    return gammaincinv(_SHAPES, _TAILS[:, None]) / _SHAPES

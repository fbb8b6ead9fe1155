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


@ignore_float_errors
def range_of(
    mean: Floats, variance: Floats, widening: float = 1, fewest: Floats | None = None
) -> dict[str, Floats]:
    """Take the range from the gamma distribution. It always holds the mean.

    A count's is in whole numbers. Hours or money come with the `fewest` failures in their range, and may
    be nothing if those may be none.
    """
    shape = np.where(mean > 0, mean**2 / variance, 1)
    # Past this, more variance would only push the gamma's upper limit down again.
    shape = np.log(np.maximum(shape / widening, np.minimum(shape, _LEAST_WIDENED_SHAPE)))
    lower, upper = (mean * np.interp(shape, np.log(_SHAPES), each) for each in _limits())
    if fewest is None:
        lower, upper = np.minimum(lower.round(), np.floor(mean)), np.maximum(upper.round(), np.ceil(mean))
    else:
        # Where a few huge amounts make the variance, the gamma's lower limit is next to nothing and the
        # lognormal's is too high.
        spread = np.log1p(np.exp(-shape))
        lower = (lower + mean * np.exp(ndtri(_TAILS[0]) * np.sqrt(spread) - spread / 2)) / 2
        lower, upper = lower * (fewest > 0), np.maximum(upper, mean)
    return {"expected": mean, "lower": lower, "upper": upper}


def widening(squared_errors: Floats, usual: float = 1, overlap: int = 1) -> float:
    """Estimate the factor for a variance, from the past errors in its own units, oldest first.

    It is Student's: few errors leave doubt about their size. `overlap` of them in a row count as one.
    """
    weights = _ERRORS_KEPT ** np.arange(len(squared_errors))[::-1] / overlap
    return float((_PRIOR_ERRORS * usual + weights @ squared_errors) / (_PRIOR_ERRORS + weights.sum() - 1))


@cache
def _limits() -> Floats:
    return gammaincinv(_SHAPES, _TAILS[:, None]) / _SHAPES

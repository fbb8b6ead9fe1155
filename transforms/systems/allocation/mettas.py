"""Mettas's allocation: the least effort that brings blocks in series up to a target."""

from typing import NamedTuple

import numpy as np

from wearout.transforms.core.arrays import Floats
from wearout.transforms.life.numerics import ignore_float_errors

_HALVINGS = 70


class Blocks(NamedTuple):
    present: Floats
    best: Floats
    feasibility: Floats

    def log_effort(self, reliability: Floats) -> Floats:
        """Compute (1 - f) (R - present) / (best - R), which is 0 at present and unbounded at the best."""
        return (1 - self.feasibility) * (reliability - self.present) / (self.best - reliability)


@ignore_float_errors
def allocate(blocks: Blocks, target: float) -> Floats:
    """Find the reliabilities whose product is the target, at the least total effort. `best` must allow it.

    Effort is convex in ln R, so there is one optimum: every block that improves at all has the same
    d(effort) / d(ln R). That price is found by one root search, with another for each block inside it. Both
    work in logarithms, since efforts overflow.
    """
    if np.prod(blocks.present) >= target:
        return blocks.present
    from scipy.optimize import brentq  # Slow to import, and most sites have no targets.

    def shortfall(log_price: float) -> float:
        return float(
            np.log(target) - np.log(np.maximum(_reliability_at_price(blocks, log_price), 1e-300)).sum()
        )

    low, high = -1.0, 1.0
    while shortfall(low) < 0 and low > -1e4:
        low *= 2
    while shortfall(high) > 0 and high < 1e30:
        high *= 2
    return _reliability_at_price(blocks, brentq(shortfall, low, high, xtol=1e-13, maxiter=500))


def _reliability_at_price(blocks: Blocks, log_price: float) -> Floats:
    """Find each block's reliability at which its marginal effort reaches the price."""
    low, high = blocks.present, np.maximum(blocks.best, blocks.present)
    log_scale = np.log((1 - blocks.feasibility) * (high - low))
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        log_slope = blocks.log_effort(middle) + log_scale - 2 * np.log(blocks.best - middle)
        is_cheap = log_slope + np.log(middle) < log_price
        low, high = np.where(is_cheap, middle, low), np.where(is_cheap, high, middle)
    return np.where(low == blocks.present, low, high)

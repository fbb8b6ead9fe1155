"""Solving thousands of one-variable problems at once, and the special functions that SciPy lacks."""

from collections.abc import Callable

import numpy as np
from scipy import special

from wearout.transforms.core.arrays import Floats, Ints

ignore_float_errors = np.errstate(all="ignore")
"""Decorates a function in which infinity and NaN are answers: the log of 0, or an item with no estimate."""

Equations = Callable[[Floats], tuple[Floats, Floats | None]]
"""Values that rise with x, and their slopes. Without slopes, secants are used."""

_MOST_STEPS = 120
_STEPS_ON_TRUST = 6


@ignore_float_errors
def solve(
    equations_for: Callable[[Ints], Equations],
    start: Floats,
    lower: Floats | float = -np.inf,
    upper: Floats | float = np.inf,
    tolerance: float = 1e-7,
) -> Floats:
    """Find the root of each equation by Newton's method inside a shrinking bracket, or else give NaN.

    `equations_for(which)` prepares the equations with those indices, so solved ones stop costing time.
    Steps of about 1 should be natural for x. An equation with no root between its bounds ends at one.
    """
    roots = np.full(len(start), np.nan)
    which = np.arange(len(start))
    low, high = np.full(len(start), lower), np.full(len(start), upper)
    x = np.clip(start, low, high)
    last_step, last_value = np.full(len(start), np.nan), np.full(len(start), np.nan)
    is_open = np.isfinite(x)
    equations = None
    for attempt in range(_MOST_STEPS):
        if not is_open.any():
            break
        if is_open.mean() <= 0.5:
            start, x, low, high, last_step, last_value = (
                each[is_open] for each in (start, x, low, high, last_step, last_value)
            )
            which, is_open, equations = which[is_open], is_open[is_open], None
        equations = equations or equations_for(which)
        value, slope = equations(x)
        if slope is None:
            slope = (value - last_value) / last_step
        low, high = np.where(value < 0, x, low), np.where(value > 0, x, high)

        reach = 2 + 2 * np.abs(x - start)
        newton = np.clip(-value / slope, -reach, reach)
        is_sound = (slope > 0) & np.isfinite(slope) & (x + newton >= low) & (x + newton <= high)
        if attempt >= _STEPS_ON_TRUST:
            is_sound &= np.abs(newton) <= np.abs(last_step) / 2
        step = np.where(is_sound, newton, np.clip((low + high) / 2 - x, -reach, reach))
        step = np.where(value == 0, 0.0, step)

        is_open &= ~np.isnan(value)
        is_solved = is_open & (np.abs(step) < tolerance)
        roots[which[is_solved]] = (x + step)[is_solved]
        is_open &= ~is_solved
        x, last_step, last_value = np.where(is_open, x + step, x), step, value
    return roots


def golden_section_max(
    height: Callable[[Floats], Floats], low: Floats, high: Floats, steps: int = 30
) -> Floats:
    """Find where each single-peaked function is highest between its bounds."""
    shrink = (np.sqrt(5) - 1) / 2
    best = low + shrink * (high - low)
    best_height = height(best)
    for _ in range(steps):
        trial = low + high - best
        trial_height = height(trial)
        is_better = trial_height > best_height
        loser, best = np.where(is_better, best, trial), np.where(is_better, trial, best)
        best_height = np.where(is_better, trial_height, best_height)
        low, high = np.where(loser < best, loser, low), np.where(loser < best, high, loser)
    return best


@ignore_float_errors
def stirling_error(a: Floats) -> Floats:
    """Compute ln Gamma(a) less Stirling's approximation of it, without cancellation at large a."""
    direct = special.gammaln(a) - (a - 0.5) * np.log(a) + a - np.log(2 * np.pi) / 2
    inverse_square = 1 / (a * a)
    series = (1 / 12 - (1 / 360 - (1 / 1260 - inverse_square / 1680) * inverse_square) * inverse_square) / a
    return np.where(a < 20, direct, series)

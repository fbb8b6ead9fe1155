"""Fisher and likelihood-ratio limits, which textbooks and other software print.

Both rest on large samples, and are too narrow on small ones. They are here for comparison.
"""

from collections.abc import Callable

import numpy as np
from scipy import special

from wearout.transforms.core.arrays import Floats, Ints
from wearout.transforms.life.estimation.posterior_limits import B10
from wearout.transforms.life.families.base import Profile, Regular
from wearout.transforms.life.numerics import Equations, ignore_float_errors, solve
from wearout.transforms.life.samples import Samples

_STEP = 1e-3
_CONTOUR_POINTS = 600

_Ends = tuple[Floats, Floats]


@ignore_float_errors
def fisher_limits(life: Regular, samples: Samples, confidence: float) -> dict[str, Floats]:
    """Compute limits from the observed information, on the logarithm of whatever must be positive."""
    z = special.ndtri((1 + confidence) / 2)
    steepness = life.steepness[:, None] * np.exp([-_STEP, 0, _STEP])
    profile = life.profile(samples, steepness)
    error = _STEP / np.sqrt(-np.diff(profile.log_likelihood, n=2, axis=1)[:, 0])

    def ends(values: Floats) -> _Ends:
        reach = z * np.hypot(profile.width[:, 1], (values[:, 2] - values[:, 0]) / (2 * _STEP) * error)
        return values[:, 1] - reach, values[:, 1] + reach

    steepness_ends = life.steepness * np.exp(-z * error), life.steepness * np.exp(z * error)
    return _columns(life.at(steepness, profile.centre), steepness_ends, ends)


@ignore_float_errors
def likelihood_ratio_limits(life: Regular, samples: Samples, confidence: float) -> dict[str, Floats]:
    """Find each quantity's extremes on the contour where the log-likelihood has fallen by z^2 / 2."""
    peak = life.profile(samples, life.steepness[:, None]).log_likelihood
    level = peak - special.ndtri((1 + confidence) / 2) ** 2 / 2
    flattest, steepest = (_steepness_at(life, samples, level[:, 0], side) for side in (-1, 1))
    along = (1 - np.cos(np.linspace(0, np.pi, _CONTOUR_POINTS))) / 2
    steepness = flattest[:, None] * (steepest / flattest)[:, None] ** along
    profile = life.profile(samples, steepness)
    down, up = (_centre_shift(profile, level, side) for side in (-1, 1))
    return _columns(
        life.at(steepness, profile.centre),
        (flattest, steepest),
        lambda values: ((values + down).min(axis=1), (values + up).max(axis=1)),
    )


def _steepness_at(life: Regular, samples: Samples, level: Floats, side: int) -> Floats:
    def fall_for(which: Ints) -> Equations:
        fit, part = life.take(which), samples.take(which)

        def fall(distance: Floats) -> tuple[Floats, None]:
            steepness = fit.steepness * np.exp(side * distance)
            return level[which] - fit.profile(part, steepness[:, None]).log_likelihood[:, 0], None

        return fall

    return life.steepness * np.exp(side * solve(fall_for, 1 / np.sqrt(samples.failures), lower=0, upper=10))


def _centre_shift(profile: Profile, level: Floats, side: int) -> Floats:
    """Find how far the centre moves to reach the level, along the log-gamma curve of `Mixture`."""
    room = np.maximum(profile.log_likelihood - level, 0).ravel()
    skew = np.where(np.abs(profile.skew) < 1e-6, 1e-6, profile.skew).ravel() * side

    def fall_for(which: Ints) -> Equations:
        def fall(distance: Floats) -> tuple[Floats, Floats]:
            bend = np.expm1(-skew[which] * distance)
            return (bend + skew[which] * distance) / skew[which] ** 2 - room[which], -bend / skew[which]

        return fall

    return side * profile.width * solve(fall_for, np.sqrt(2 * room), lower=0).reshape(profile.width.shape)


def _columns(
    nodes: Regular, steepness_ends: _Ends, ends_on_axis: Callable[[Floats], _Ends]
) -> dict[str, Floats]:
    def ends_in_hours(hours: Floats) -> _Ends:
        lower, upper = ends_on_axis(nodes.axis(hours))
        return (np.exp(lower), np.exp(upper)) if nodes.has_log_axis else (lower, upper)

    flat, steep = (
        nodes.at(end, np.zeros_like(end)).parameters[nodes.steepness_name] for end in steepness_ends
    )
    centre = nodes.parameters[nodes.centre_name]
    ends = {
        nodes.steepness_name: (np.minimum(flat, steep), np.maximum(flat, steep)),
        nodes.centre_name: ends_on_axis(centre) if nodes.centre_name == "mu" else ends_in_hours(centre),
        "mean_hours": ends_in_hours(nodes.mean()),
        "b10_hours": ends_in_hours(nodes.quantile(B10)),
    }
    return {
        f"{name}_{side}": end
        for name, pair in ends.items()
        for side, end in zip(("lower", "upper"), pair, strict=True)
    }

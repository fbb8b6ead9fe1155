"""The selected fits as tables of points, for charts."""

import numpy as np
from numpy.typing import NDArray

from wearout.transforms.core.arrays import Floats, Ints
from wearout.transforms.life.estimation.comparison import CONFIDENCE, Comparison
from wearout.transforms.life.estimation.posterior_limits import posterior_of
from wearout.transforms.life.families import Life
from wearout.transforms.life.frames import Columns
from wearout.transforms.life.numerics import ignore_float_errors

POINTS = 61
_LAST_SHARE = np.array(0.99)
_FLAT = 0.1
"""The hazard counts as flat while it changes by less than this share of a change in age."""


@ignore_float_errors
def draw_curves(comparison: Comparison, candidates: Ints, variable: str) -> list[tuple[Ints, Columns]]:
    """Blocks of `curves`. Each runs from 0 until 99% have ended, or to thrice the longest life if sooner."""
    blocks = []
    for method, fit, which in comparison.selected_among(candidates):
        life, samples = fit.life.take(which), comparison.samples.take(which)
        end = np.minimum(life.quantile(_LAST_SHARE), 3 * samples.longest)
        hours = end[:, None] * np.linspace(0, 1, POINTS)
        each = life.map(lambda values: values[:, None])
        columns: Columns = {
            "hours": hours,
            "reliability": each.reliability(hours),
            "density": each.density(hours),
            "hazard": each.hazard(hours),
        }
        if variable == "life":
            columns["phase"] = bathtub_phase(each, np.maximum(hours, hours[:, 1:2] / 100))
        else:
            columns["maintainability"] = each.unreliability(hours)
        if method == "mle":
            lower, upper = posterior_of(life, samples).reliability_limits(hours, CONFIDENCE)
            columns["reliability_lower"] = np.minimum(lower, columns["reliability"])
            columns["reliability_upper"] = np.maximum(upper, columns["reliability"])
        blocks.append((np.repeat(which, POINTS), {name: values.ravel() for name, values in columns.items()}))
    return blocks


@ignore_float_errors
def bathtub_phase(life: Life, hours: Floats) -> NDArray[np.str_]:
    """By the slope of ln(hazard) on ln(age), which for a Weibull is its shape less 1."""
    step = 1e-4
    slope = np.log(life.hazard(hours * np.exp(step)) / life.hazard(hours)) / step
    is_before_location = hours < life.parameters.get("location", 0.0)
    # A hazard that underflows to zero has no slope to measure, but it can only rise.
    return np.select(
        [is_before_location, slope < -_FLAT, slope <= _FLAT],
        ["failure_free", "early_life", "random"],
        "wear_out",
    )

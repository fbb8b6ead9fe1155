"""Tabulate the life models and the repair fits as points, for the table `curves`."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from wearout.transforms.core.arrays import Floats, Ints
from wearout.transforms.life.estimation.comparison import CONFIDENCE, Comparison
from wearout.transforms.life.estimation.posterior_limits import posterior_of
from wearout.transforms.life.families import Life
from wearout.transforms.life.frames import Block, Columns
from wearout.transforms.life.item_model.models import COARSE, LifeModels, age_at, hazard_at, reliability_at
from wearout.transforms.life.numerics import ignore_float_errors
from wearout.transforms.life.samples import Samples

POINTS = 61
_LAST_SHARE = np.array(0.99)
_FLAT = 0.1
"""The hazard counts as flat while it changes by less than this share of a change in age."""


def life_curves(models: LifeModels, lives: Samples, at: Ints) -> Block:
    """Tabulate the item models of those of these items that have failed, or have a curve all the same."""
    at = at[(lives.failures[at] > 0) | models.has_curve[at]]
    last = models.value(at, age_at, np.full((len(at), 1), _LAST_SHARE))
    longest = np.where(models.is_pinned[at], np.inf, lives.longest[at])
    hours = _times(last[:, 0], longest)
    columns = models.with_limits("reliability", at, reliability_at, hours, COARSE) | {
        "density": models.value(at, lambda life, ages: life.density(ages), hours),
        "hazard": models.value(at, hazard_at, hours),
        "phase": models.value(at, bathtub_phase, np.maximum(hours, hours[:, 1:2] / 100)),
    }
    return _block(at, "life", hours, columns)


@ignore_float_errors
def repair_curves(repairs: Comparison, at: Ints) -> Iterator[Block]:
    """Tabulate the selected fits of these items' repair times."""
    for method, fit, which in repairs.selected_among(at):
        repair, samples = fit.life.take(which), repairs.samples.take(which)
        hours = _times(repair.quantile(_LAST_SHARE), samples.longest)
        each = repair.map(lambda values: values[:, None])
        columns: Columns = {
            "reliability": each.reliability(hours),
            "density": each.density(hours),
            "hazard": each.hazard(hours),
            "maintainability": each.unreliability(hours),
        }
        if method == "mle":
            lower, upper = posterior_of(repair, samples).reliability_limits(hours, CONFIDENCE)
            columns["reliability_lower"] = np.minimum(lower, columns["reliability"])
            columns["reliability_upper"] = np.maximum(upper, columns["reliability"])
        yield _block(which, "repair", hours, columns)


def _times(last: Floats, longest: Floats) -> Floats:
    """Run from 0 until 99% have ended, or to three times the longest on record if that is sooner."""
    return np.fmin(last, 3 * longest)[:, None] * np.linspace(0, 1, POINTS)


def _block(at: Ints, variable: str, hours: Floats, columns: Columns) -> Block:
    flat = {name: values.ravel() for name, values in columns.items()}
    return np.repeat(at, POINTS), {"variable": variable, "hours": hours.ravel(), **flat}


@ignore_float_errors
def bathtub_phase(life: Life, hours: Floats) -> NDArray[np.str_]:
    """Name the phase by the slope of ln(hazard) on ln(age), which for a Weibull is its shape less 1."""
    step = 1e-4
    slope = np.log(life.hazard(hours * np.exp(step)) / life.hazard(hours)) / step
    is_before_location = hours < life.parameters.get("location", 0.0)
    # A hazard that underflows to zero has no slope to measure, but it can only rise.
    return np.select(
        [is_before_location, slope < -_FLAT, slope <= _FLAT],
        ["failure_free", "early_life", "random"],
        "wear_out",
    )

"""Replacing a whole group at once, however old each member is, and also each one that fails."""

import numpy as np

from wearout.transforms.core.arrays import Floats, Ints
from wearout.transforms.life.families import Life
from wearout.transforms.life.item_model.models import LifeModels

_STEPS = 96
_MEAN_LIVES = 4
"""From here on an item fails at its long-run rate."""


def renewals(first_failures: Floats) -> Floats:
    """Compute the failures expected in each period, from the share of new items that first fails in each.

    A failure is dated at its period's end, and its successor starts from there.
    """
    failures = first_failures.astype(float)
    for period in range(1, failures.shape[-1]):
        failures[..., period] += (failures[..., :period] * first_failures[..., period - 1 :: -1]).sum(axis=-1)
    return failures


def group_rates(models: LifeModels, at: Ints, interval_hours: Floats, botched: float) -> Floats:
    """Give the same rates as `job_rates`, from each item's mean life distribution."""
    rate = models.failure_rate[at][:, None]
    step = _MEAN_LIVES / rate / _STEPS
    # Each life is rounded to the nearest step, so the count up to a step holds half a step after it.
    ages = step * (np.arange(_STEPS + 1) + 0.5)
    failed = models.expected(at, _unreliability, ages)
    at_once = np.minimum(failed[:, :1], 1 - 1e-9)
    total = np.cumsum(np.column_stack([at_once, renewals(np.diff(failed) / (1 - at_once))]), axis=1)
    later_failures = total / (1 - at_once) - failed
    within = np.minimum(interval_hours, ages[:, -1:])
    expected = models.expected(at, _unreliability, within) + (interval_hours - within) * rate
    for row in range(len(at)):
        expected[row] += np.interp(within[row], np.append(0, ages[row]), np.append(0, later_failures[row]))
    return np.stack([1 / interval_hours, (expected + botched) / interval_hours], axis=-1)


def _unreliability(life: Life, hours: Floats) -> Floats:
    return life.unreliability(hours)

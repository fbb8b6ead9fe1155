"""How long repairs take, and how many will overrun the time allowed."""

import numpy as np

from wearout.transforms.core.arrays import Floats, Ints
from wearout.transforms.core.localtime import YEAR_HOURS
from wearout.transforms.life.estimation.comparison import Comparison
from wearout.transforms.life.frames import Columns


def describe_repairs(
    repairs: Comparison, mtbf_hours: Floats, allowance_hours: float
) -> list[tuple[Ints, Columns]]:
    """Blocks of `maintainability`, from each item's selected repair fit."""
    samples, blocks = repairs.samples, []
    overruns = samples.count(samples.hours > allowance_hours)
    for _, fit, which in repairs.selected_among(np.arange(len(samples))):
        repair, allowance = fit.life.take(which), np.full(len(which), allowance_hours)
        overrun_probability = repair.reliability(allowance)
        columns: Columns = {
            "repairs": samples.sizes[which],
            "median_hours": repair.quantile(np.array(0.5)),
            "p90_hours": repair.quantile(np.array(0.9)),
            "allowance_hours": allowance,
            "overruns": overruns[which],
            "overrun_probability": overrun_probability,
            "overruns_per_year": YEAR_HOURS / mtbf_hours[which] * overrun_probability,
        }
        blocks.append((which, columns))
    return blocks

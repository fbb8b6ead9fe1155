"""How long repairs take, and how many will overrun the time allowed."""

import numpy as np

from wearout.transforms.core.arrays import Floats
from wearout.transforms.core.localtime import YEAR_HOURS
from wearout.transforms.life.estimation.comparison import Comparison
from wearout.transforms.life.frames import Block


def describe_repairs(repairs: Comparison, mtbf_hours: Floats, allowance_hours: float) -> list[Block]:
    """Make blocks of `maintainability` from the selected fits, or from the log where the tests reject all."""
    samples = repairs.samples.by_age
    blocks: list[Block] = []
    overruns = samples.count(samples.hours > allowance_hours)
    for _, fit, which in repairs.selected_among(np.arange(len(samples))):
        repair, counts = fit.life.take(which), samples.sizes[which]
        fits = repairs.choice.reasons[which] != "all_rejected"
        overrun_probability = np.where(
            fits, repair.reliability(np.array(allowance_hours)), overruns[which] / counts
        )
        columns = {
            "repairs": counts,
            "allowance_hours": allowance_hours,
            "overruns": overruns[which],
            "overrun_probability": overrun_probability,
            "overruns_per_year": YEAR_HOURS / mtbf_hours[which] * overrun_probability,
        }
        for name, share in (("median_hours", 0.5), ("p90_hours", 0.9)):
            logged = samples.hours[samples.starts[which] + np.ceil(share * counts).astype(int) - 1]
            columns[name] = np.where(fits, repair.quantile(np.array(share)), logged)
        blocks.append((which, columns))
    return blocks

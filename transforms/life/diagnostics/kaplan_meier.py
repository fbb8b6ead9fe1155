"""The Kaplan-Meier estimate of reliability, which assumes no distribution."""

import numpy as np
from scipy import special

from wearout.transforms.core.arrays import Ints
from wearout.transforms.life.frames import Columns
from wearout.transforms.life.numerics import ignore_float_errors
from wearout.transforms.life.samples import Samples


@ignore_float_errors
def kaplan_meier(lives: Samples, confidence: float, most_points: int) -> Columns:
    """Estimate R just after each failure age. The limits are Greenwood's, on ln(-ln R)."""
    hours, failures = np.unique(lives.failed.hours, return_counts=True)
    at_risk = np.searchsorted(np.sort(lives.entry_hours), hours) - np.searchsorted(
        np.sort(lives.hours), hours
    )
    reliability = np.cumprod(1 - failures / at_risk)
    error = np.sqrt(np.cumsum(failures / at_risk / (at_risk - failures))) / -np.log(reliability)
    stretch = np.where(reliability > 0, np.exp(special.ndtri((1 + confidence) / 2) * error), np.nan)
    columns = {
        "hours": hours,
        "at_risk": at_risk,
        "reliability": reliability,
        "reliability_lower": reliability**stretch,
        "reliability_upper": reliability ** (1 / stretch),
    }
    shown = spaced_indices(len(hours), most_points)
    return {name: values[shown] for name, values in columns.items()}


def spaced_indices(count: int, most: int) -> Ints:
    """Pick at most `most` of the indices below `count`, including the first and the last."""
    return np.round(np.linspace(0, count - 1, min(count, most))).astype(np.int64)

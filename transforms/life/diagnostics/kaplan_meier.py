"""The Kaplan-Meier estimate of reliability, which assumes no distribution."""

import numpy as np

from wearout.transforms.core.arrays import Ints
from wearout.transforms.life.frames import Columns
from wearout.transforms.life.samples import Samples


def kaplan_meier(lives: Samples, most_points: int) -> Columns:
    """Estimate R just after each failure age, from all the lives together."""
    hours, failures = np.unique(lives.failed.hours, return_counts=True)
    entered, ended = (np.searchsorted(np.sort(ages), hours) for ages in (lives.entry_hours, lives.hours))
    reliability = np.cumprod(1 - failures / (entered - ended))
    shown = spaced_indices(len(hours), most_points)
    return {"hours": hours[shown], "reliability": reliability[shown]}


def spaced_indices(count: int, most: int) -> Ints:
    """Pick at most `most` of the indices below `count`, including the first and the last."""
    return np.round(np.linspace(0, count - 1, min(count, most))).astype(np.int64)

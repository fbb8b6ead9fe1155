"""How often to inspect: to prevent failures, or to find hidden ones."""

import numpy as np
from scipy.special import exprel

from wearout.transforms.core.arrays import Floats
from wearout.transforms.plan.policies.intervals import INTERVALS, MONTH_HOURS


def inspection_downtime(
    interval_hours: Floats,
    failure_rate: Floats,
    repair_hours: Floats,
    inspection_hours: Floats,
    month_hours: float = MONTH_HOURS,
) -> Floats:
    """Compute Jardine's share of time down, if n inspections a month divide the failure rate by n.

    No log can confirm that assumption, so no saving is claimed from it.
    """
    return failure_rate * repair_hours * interval_hours / month_hours + inspection_hours / interval_hours


def failure_finding_interval(failure_rate: Floats, availability: float) -> Floats:
    """Find the longest interval between tests at which a hidden item is fit for that share of the time."""
    is_enough = exprel(-failure_rate[:, None] * INTERVALS) >= availability
    return INTERVALS[np.maximum(is_enough.sum(axis=1) - 1, 0)]

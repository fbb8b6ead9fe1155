"""Overhauling at a fixed interval, with only minimal repairs between."""

import numpy as np

from wearout.transforms.core.arrays import Floats


def overhaul_rates(shape: Floats, scale: Floats, interval_hours: Floats) -> Floats:
    """Give the same rates as `job_rates`. After an overhaul, (t / scale)^shape failures come by t."""
    failures = (interval_hours / scale) ** shape
    return np.stack(np.broadcast_arrays(1 / interval_hours, failures / interval_hours), axis=-1)

"""Finds the dates that an export covers, from the starts of its rows."""

import numpy as np

from wearout.transforms.core.arrays import Floats
from wearout.transforms.core.localtime import DAY

_FEWEST_ROWS = 5
_MOST_LATE_STRAYS = 5


def covered_span(starts: Floats) -> tuple[float, float]:
    """Return the first and the last start, but for the strays at either end. NaN if there is none.

    An export that is chosen by the day of entry or of closing has a few old orders, and one of open orders
    has a few bookings. Neither shows that it has everything in between.
    """
    starts = np.sort(starts[~np.isnan(starts)])
    if len(starts) < _FEWEST_ROWS:
        return (starts[0], starts[-1]) if len(starts) else (np.nan, np.nan)
    early = max(len(starts) // 5, 1)
    late = min(early, _MOST_LATE_STRAYS)
    core = starts[early:-late]
    gaps = np.diff(np.unique(core // DAY))
    wide = DAY * max(3, 3 * np.quantile(gaps, 0.9) if len(gaps) else 0)
    seconds_a_row = max(core[-1] - core[0], DAY) / len(core)

    def strays(outside_in: Floats) -> int:
        """Count the rows up to the last wide gap, as long as they are far sparser than the rest."""
        reach = np.abs(outside_in[1:] - outside_in[0])
        is_sparse = reach > 4 * seconds_a_row * np.arange(1, len(outside_in))
        cuts = np.flatnonzero((np.abs(np.diff(outside_in)) > wide) & is_sparse)
        return int(cuts[-1]) + 1 if len(cuts) else 0

    return starts[strays(starts[: early + 1])], starts[-1 - strays(starts[::-1][: late + 1])]

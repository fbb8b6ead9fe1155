"""Days on the site's calendar, as numbers since 1970. They are floats where NaN means "none"."""

import numpy as np
import pandas as pd

from wearout.transforms.core.arrays import Floats
from wearout.transforms.core.localtime import DAY, to_seconds

LONGEST_DAYS = 36525


def to_days(times: pd.Series) -> Floats:
    """Convert dates, or zoned times on their own clock, to day numbers."""
    index = pd.DatetimeIndex(times)
    return to_seconds(index.tz_localize(None)) // DAY


def to_dates(days: Floats | pd.Series) -> np.ndarray:
    days = np.asarray(days, float)
    return np.where(np.isnan(days), np.datetime64("NaT", "s"), (np.nan_to_num(days) * DAY).astype("M8[s]"))


def week_of(day: int) -> int:
    """Weeks run from Monday. 1 January 1970 was a Thursday."""
    return (day + 3) // 7


def monday_of(week: int) -> int:
    return 7 * week - 3


def add_months(day: int, months: int) -> int:
    """Give the same day of a later month, or that month's last day if it is shorter."""
    month = np.datetime64(day, "D").astype("M8[M]")
    own, first, following = (
        int((month + each).astype("M8[D]").astype(int)) for each in (0, months, months + 1)
    )
    return min(first + day - own, following - 1)

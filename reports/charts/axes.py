"""Make axes with round ticks, labelled in the site's language."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from wearout.reports.language import Language
from wearout.transforms.core.arrays import Floats

_FEWEST_TO_KNOW_USUAL, _FLATTENING = 5, 6


@dataclass(frozen=True)
class Axis:
    low: float
    high: float
    ticks: Sequence[tuple[float, str]] = ()
    title: str = ""
    is_log: bool = False

    def scale(self, values: ArrayLike) -> Floats:
        """Map values to 0 at the low end and 1 at the high. Those far outside are brought nearer."""
        found, low, high = np.atleast_1d(np.asarray(values, float)), self.low, self.high
        if self.is_log:
            found, low, high = np.log(np.maximum(found, 1e-300)), math.log(low), math.log(high)
        return np.clip((found - low) / (high - low), -20, 21)


def highest(*values: ArrayLike) -> float:
    """Return the largest finite value, or 0."""
    found = np.concatenate([np.ravel(np.asarray(each, float)) for each in values])
    return float(found[np.isfinite(found)].max(initial=0))


def highest_usual(values: ArrayLike) -> float:
    """Return the largest value, leaving out the few that are so large that they would flatten the rest."""
    found = np.asarray(values, float)
    found = np.sort(found[np.isfinite(found) & (found > 0)])
    if len(found) < _FEWEST_TO_KNOW_USUAL:
        return highest(found)
    usual = found[-1 - max(len(found) // 10, 1)]
    return highest(found[found <= _FLATTENING * usual])


def linear_axis(
    t: Language,
    high: float,
    title: str = "",
    *,
    low: float = 0,
    steps: int = 4,
    is_whole: bool = False,
    is_tight: bool = False,
    show: Callable[[float], str] | None = None,
) -> Axis:
    """Make an axis that ends on a tick, or at `high` if it is tight. `is_whole` keeps the ticks whole."""
    high = high if high > low else low + 1
    rough = (high - low) / steps
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(power * each for each in (1, 2, 5, 10) if power * each >= 0.8 * rough)
    step = max(step, 1) if is_whole else step
    first, last = math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9)
    end = high if is_tight else last * step
    ticks = [at * step for at in range(first, last + 1) if at * step <= end * (1 + 1e-9)]
    return Axis(first * step, end, [(tick, (show or t.compact)(tick)) for tick in ticks], title)


def log_axis(t: Language, low: float, high: float, title: str) -> Axis:
    decades = math.log10(high / low)
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1, max(round(decades / 5), 1))
    digits: list[float] = [1, 2, 5] if decades < 2.2 else [1]
    if decades < 0.7:
        digits = [1, 1.5, 2, 3, 4, 5, 7]
    ticks = [digit * 10.0**power for power in powers for digit in digits]
    return Axis(low, high, [(tick, t.compact(tick)) for tick in ticks if low <= tick <= high], title, True)


def share_axis(t: Language, title: str) -> Axis:
    return Axis(0, 1, [(share, t.percent(share, 0)) for share in (0, 0.25, 0.5, 0.75, 1)], title)


def month_axis(t: Language, periods: Sequence[str], part_months: Sequence[str] = ()) -> Axis:
    """Make an axis with the nth month at n. The first month and each January have their year below."""
    labels = [t.starred_month(period, part_months) for period in periods]
    spare = max(6 - len(periods), 0) / 2
    ticks = enumerate(_with_years(labels, [period[:4] for period in periods]))
    return Axis(-0.6 - spare, len(periods) - 0.4 + spare, list(ticks))


def day_axis(t: Language, first: pd.Timestamp, last: pd.Timestamp) -> Axis:
    """Make an axis of days since `first`, with ticks at the starts of months. Dates have no time zone."""
    starts = pd.date_range(first.normalize(), last, freq="MS")
    every = next((each for each in (1, 2, 3, 6) if len(starts) <= 16 * each), 12)
    starts = starts[(starts.month - 1) % every == 0]
    pattern = "MMM"
    if len(starts) < 2:
        starts, pattern = pd.date_range(first.normalize(), last, freq="7D"), "d MMM"
    labels = _with_years([t.day(day, pattern) for day in starts], list(starts.year))
    day = pd.Timedelta(days=1)
    return Axis(0, max((last - first) / day, 1), list(zip((starts - first) / day, labels, strict=True)))


def _with_years(labels: list[str], years: Sequence[object]) -> list[str]:
    """Put its year under the first label of each year."""
    return [
        f"{label}\n{year}" if at == 0 or year != years[at - 1] else label
        for at, (label, year) in enumerate(zip(labels, years, strict=True))
    ]

"""What the lives say with no distribution assumed: Kaplan-Meier, the mean cumulative function, pooling."""

import numpy as np
from scipy import special

from wearout.transforms.core.arrays import Floats, Ints
from wearout.transforms.life.frames import Columns
from wearout.transforms.life.numerics import ignore_float_errors
from wearout.transforms.life.samples import Samples


@ignore_float_errors
def kaplan_meier(lives: Samples, confidence: float, most_points: int) -> Columns:
    """R just after each failure age, of all the lives together. The limits are Greenwood's, on ln(-ln R)."""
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
    shown = evenly(len(hours), most_points)
    return {name: values[shown] for name, values in columns.items()}


@ignore_float_errors
def mean_cumulative_function(units: Samples, confidence: float, most_points: int) -> Columns:
    """Nelson's mean number of failures per unit, with Lawless and Nadeau's robust standard error.

    Each sample is one unit, and its lives in time order make its record.
    """
    elapsed = units.running_total(units.hours - units.entry_hours)
    ends, failed_units = np.nan_to_num(units.largest(elapsed)), units.failed.owners
    hours, steps, failures = np.unique(elapsed[units.is_failure], return_inverse=True, return_counts=True)
    at_risk = len(units) - np.searchsorted(np.sort(ends), hours)
    shown = evenly(len(hours), most_points)

    # Each unit's own contribution to the mean at each point shown, less that of an average unit.
    cells = failed_units * len(shown) + np.searchsorted(shown, steps)
    own = np.bincount(cells, 1 / at_risk[steps], len(units) * len(shown)).reshape(len(units), len(shown))
    average = np.concatenate([[0], np.cumsum(failures / at_risk**2)])
    expected = average[np.minimum(np.searchsorted(hours, ends, side="right")[:, None], shown + 1)]
    error = np.sqrt(((own.cumsum(axis=1) - expected) ** 2).sum(axis=0))

    mean = np.cumsum(failures / at_risk)[shown]
    stretch = np.exp(special.ndtri((1 + confidence) / 2) * error / mean)
    return {
        "hours": hours[shown],
        "assets": at_risk[shown],
        "mean_failures": mean,
        "mean_failures_lower": mean / stretch,
        "mean_failures_upper": mean * stretch,
        "standard_error": error,
    }


def pooling_test(units: Samples) -> tuple[float, float]:
    """Scholz and Stephens's k-sample Anderson-Darling statistic, standardised, and its 5% critical value.

    It asks whether complete samples share one distribution. It needs two samples, none empty, more lives than
    samples, four in all, and two that differ. Ties take their middle rank.
    """
    units = units.by_age
    lives, degrees = len(units.hours), len(units) - 1
    _, steps, ties = np.unique(units.hours, return_inverse=True, return_counts=True)
    pooled = np.cumsum(ties) - ties / 2
    weights = ties / (pooled * (lives - pooled) - lives * ties / 4)

    def beyond(values: Floats) -> Floats:
        return (np.cumsum(values[::-1])[::-1] - values)[steps]

    # The statistic sums weights x (a unit's count so far - its fair share)^2 over units and distinct ages.
    # Expanding the square turns that into one pass over the lives.
    _, first, run, run_length = np.unique(
        units.owners * len(ties) + steps, return_index=True, return_inverse=True, return_counts=True
    )
    at_own_age = weights[steps] * (units.positions[first] + run_length / 4)[run]
    squares = units.total((2 * units.positions + 1) * beyond(weights) + at_own_age)
    products = (beyond(weights * pooled) + (weights * pooled)[steps] / 2).sum()
    total = (squares / units.sizes).sum() - 2 * products / lives + (weights * pooled**2).sum() / lives
    statistic = (total * (lives - 1) - degrees) / np.sqrt(_pooling_variance(units.sizes))
    return float(statistic), float(1.645 + 0.678 / np.sqrt(degrees) - 0.362 / degrees)


def _pooling_variance(sizes: Ints) -> float:
    """Equation 4 of Scholz and Stephens (1987), in their letters."""
    n, k, big_h = float(sizes.sum()), len(sizes), (1 / sizes).sum()
    partial = np.cumsum(1 / np.arange(n - 1, 1, -1))
    h, g = partial[-1] + 1, (partial / np.arange(2, n)).sum()
    a = (4 * g - 6) * (k - 1) + (10 - 6 * g) * big_h
    b = (2 * g - 4) * k**2 + 8 * h * k + (2 * g - 14 * h - 4) * big_h - 8 * h + 4 * g - 6
    c = (6 * h + 2 * g - 2) * k**2 + (4 * h - 4 * g + 6) * k + (2 * h - 6) * big_h + 4 * h
    d = (2 * h + 6) * k**2 - 4 * h * k
    return (a * n**3 + b * n**2 + c * n + d) / ((n - 1) * (n - 2) * (n - 3))


def evenly(count: int, most: int) -> Ints:
    """At most so many of the indices below `count`, with the first and the last."""
    return np.round(np.linspace(0, count - 1, min(count, most))).astype(np.int64)

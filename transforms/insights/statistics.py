"""Count events by cell and month, and compare rates in a way that allows for bursts."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import special

from wearout.transforms.core.arrays import Bools, Floats, Ints

FALSE_ALARMS = 0.05
"""The chance that a kind of insight fires on a site where there is nothing to find."""

_FEWEST_FOR_BURSTINESS = 5


class Cells(NamedTuple):
    """The distinct pairs of two codes among some events."""

    at: Ints
    """The events."""
    of_event: Ints
    """The cell of each of those."""
    first: Ints
    second: Ints
    """The two codes of each cell."""

    @classmethod
    def of(cls, chosen: Bools, first: Ints, second: Ints) -> "Cells":
        """Leave out the events for which either code is -1."""
        at = np.flatnonzero(chosen & (first >= 0) & (second >= 0))
        width = int(second.max(initial=0)) + 1
        of_event, pairs = pd.factorize(first[at] * width + second[at])
        return cls(at, of_event, *np.divmod(pairs, width))

    def total(self, values: Floats | Bools | None = None) -> Floats:
        """Count each cell's events, or add up a value that all events have."""
        weights = None if values is None else values[self.at]
        return np.bincount(self.of_event, weights, len(self.first)).astype(float)

    def by_month(self, cells: Ints, age: Ints, months: int) -> Floats:
        """Count the events of these cells by the age of their month, which must be under `months`."""
        place = np.full(len(self.first), -1)
        place[cells] = np.arange(len(cells))
        row = place[self.of_event]
        counts = np.bincount((row * months + age[self.at])[row >= 0], minlength=len(cells) * months)
        return counts.reshape(len(cells), months).astype(float)

    def events_of(self, cell: int) -> Ints:
        return self.at[self.of_event == cell]


def burstiness(counts: Floats, exposure: Floats, share: Floats | float = 0) -> Floats:
    """Give how many times more each row's monthly counts vary than a steady rate allows.

    A row's own figure is noisy, so the median of the rows is used where that is larger. It is at least 1.
    Where the exposure is a count of events of which the row has a `share`, the variance is the binomial's.
    """
    totals, months = counts.sum(axis=1), (exposure > 0).sum(axis=1)
    expected = exposure * (totals / exposure.sum(axis=1))[:, None]
    own = np.where(expected > 0, (counts - expected) ** 2 / expected, 0).sum(axis=1) / (months - 1)
    own = own / np.maximum(1 - share, 0.05)
    own = np.where(months > 1, own, np.nan)
    reliable = own[(totals >= _FEWEST_FOR_BURSTINESS) & (months > 1)]
    return np.fmax(own, max(np.median(reliable), 1) if len(reliable) else 1)


def chance_of_excess(count: Floats, others: Floats, share: Floats, bursts: Floats | float = 1) -> Floats:
    """Give the chance of so many or more out of `count + others`, if each falls here with chance `share`."""
    chance = special.betainc(count / bursts, others / bursts + 1, np.clip(share, 0, 1))
    return np.where(count > 0, chance, 1)

"""Estimate each item's failure rate as it would have looked at the end of each month."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from wearout.transforms.core.arrays import Floats
from wearout.transforms.plan.forecast.history import MonthlyHistory

_HALF_LIVES = np.array([np.inf, 24, 12, 6, 3, 1.5])
"""In months. The past fades at one of these speeds."""
_PRIOR_FAILURES = 0.5
_OWN_MEMORY_NEEDS = 4
"""In log-likelihood."""


class Outlook(NamedTuple):
    """By item."""

    rate: Floats
    """Failures per calendar hour."""
    evidence_hours: Floats
    """The calendar hours of history that the rate is worth."""
    size: Floats
    """The mean hours down for one failure."""
    square: Floats
    """The mean of their squares."""

    def failures(self, hours: float) -> tuple[Floats, Floats]:
        """Give the mean and the variance of the count, for random failures at an uncertain rate."""
        mean = self.rate * hours
        return mean, mean * (1 + hours / self.evidence_hours)


def outlooks(past: MonthlyHistory) -> Iterator[Outlook]:
    """Yield an outlook for each month, which uses nothing after that month.

    A rate is the item's failures over its exposure, with half a failure's worth of the site's rate. The
    past fades at the speed that has foretold the site best so far, or the item where that is clearly another.
    """
    keep, items = 0.5 ** (1 / _HALF_LIVES[:, None]), np.arange(past.failures.shape[1])
    failures, exposure, score, rates = np.zeros((4, len(keep), len(items)))
    count, hours, squares = np.zeros((3, len(items)))
    for month, (failed, exposed) in enumerate(zip(past.failures, past.exposure, strict=True)):
        if month:
            score += failed * np.log(rates) - rates * exposed
        failures, exposure = keep * failures + failed, keep * exposure + exposed
        pooled = np.maximum(failures.sum(axis=1), _PRIOR_FAILURES) / np.maximum(exposure.sum(axis=1), 1)
        evidence = exposure + _PRIOR_FAILURES / pooled[:, None]
        rates = (failures + _PRIOR_FAILURES) / evidence
        rates *= (
            pooled * np.maximum(exposure.sum(axis=1), 1) / np.maximum((rates * exposure).sum(axis=1), 1e-9)
        )[:, None]
        usual, own = np.argmax(score.sum(axis=1).round(6)), np.argmax(score, axis=0)
        memory = np.where(score[own, items] > score[usual] + _OWN_MEMORY_NEEDS, own, usual)

        year = slice(max(month - 11, 0), month + 1)
        seen = past.calendar_hours[year] @ (past.exposure[year] > 0)
        pace = past.exposure[year].sum(axis=0) / np.maximum(seen, 1e-9) * (exposed > 0)
        count, hours, squares = count + failed, hours + past.hours[month], squares + past.squares[month]
        size, square = ((each + each.sum() / max(count.sum(), 1)) / (count + 1) for each in (hours, squares))
        yield Outlook(
            rates[memory, items] * pace, evidence[memory, items] / np.maximum(pace, 1e-9), size, square
        )

"""Estimate each item's failure rate, and what a failure loses, as they looked at the end of each month."""

from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.special import softmax

from wearout.transforms.core.arrays import Floats, Ints
from wearout.transforms.plan.forecast.history import Month, MonthlyHistory

_HALF_LIVES = np.array([np.inf, 24, 12, 3, 1.5, 6, 1, 36])
"""In months. The past fades at each of these speeds."""
_OWN, _SHARED = slice(0, 6), slice(5, 8)
"""The half-lives among which an item's own rate chooses, and those over which its shared rate is averaged."""
_PRIOR_FAILURES = 0.5
_OWN_MEMORY_NEEDS = 4
"""In log-likelihood."""
_PRIOR_LOSSES = 10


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


def outlooks(past: MonthlyHistory) -> Iterator[tuple[Month, Outlook]]:
    """Yield each month with the outlook from its end, which uses nothing that came later.

    A rate is the mean of two: the item's own, and one that draws on its asset and on like components. The
    second is averaged over its half-lives, each weighed by how well it has foretold the item.
    """
    asset, component = past.asset_of_item, past.component_of_item
    record, pace = _FadedRecord(len(asset)), _Pace()
    own_scores, shared_scores = (_Scores(len(_HALF_LIVES[each]), len(asset)) for each in (_OWN, _SHARED))
    count, hours, squares = np.zeros((3, len(asset)))
    for month in past:
        failures, exposure = record.add(month)
        own, evidence = _own_rates(failures[_OWN], exposure[_OWN])
        memory = _memory(own_scores.add(month, own)), np.arange(len(asset))
        shared = _shared_rates(failures[_SHARED], exposure[_SHARED], asset, component)
        weights = softmax(shared_scores.add(month, shared), axis=0)
        rate, share = (own[memory] + (weights * shared).sum(axis=0)) / 2, pace.add(month)

        count, hours, squares = count + month.failures, hours + month.hours, squares + month.squares
        size, square = (per_failure(each, count, component) for each in (hours, squares))
        yield month, Outlook(rate * share, evidence[memory] / np.maximum(share, 1e-9), size, square)


def per_failure(totals: Floats, failures: Floats, component: Ints) -> Floats:
    """Give each item's mean for one failure, with ten failures' worth of its component's mean.

    That has one failure's worth of the site's.
    """
    site = totals.sum() / max(failures.sum(), 1)
    alike = (np.bincount(component, totals) + site) / (np.bincount(component, failures) + 1)
    return (totals + _PRIOR_LOSSES * alike[component]) / (failures + _PRIOR_LOSSES)


class _FadedRecord:
    """The failures and the exposure so far, with a row for each half-life."""

    def __init__(self, items: int) -> None:
        self._kept = 0.5 ** (1 / _HALF_LIVES[:, None])
        self._totals = np.zeros((4, len(_HALF_LIVES), items))

    def add(self, month: Month) -> tuple[Floats, Floats]:
        """The exposure leaves out the items that are not yet known, and the months that now look dormant."""
        self._totals *= self._kept
        failures, exposure, before_first, since_last = self._totals
        failures += month.failures
        exposure += month.exposure
        before_first += month.exposure * ~month.has_begun
        since_last += month.exposure
        since_last *= ~month.has_event
        awake = exposure * month.is_known
        for silence, is_left_out in ((before_first, month.was_dormant), (since_last, month.is_dormant)):
            at = np.flatnonzero(is_left_out & month.is_known)
            awake[:, at] = np.maximum(awake[:, at] - silence[:, at], 0)
        return failures, awake


class _Scores:
    """How well each half-life has foretold each item's next month, as a Poisson log-likelihood."""

    def __init__(self, half_lives: int, items: int) -> None:
        self._totals, self._rates = np.zeros((half_lives, items)), np.ones((half_lives, items))
        self._was_forecast = np.zeros(items, bool)

    def add(self, month: Month, rates: Floats) -> Floats:
        """Score the rates of the month before, and keep these for the next."""
        earlier = self._rates
        self._totals += (month.failures * np.log(earlier) - earlier * month.exposure) * self._was_forecast
        self._rates, self._was_forecast = rates, month.is_known & ~month.is_dormant
        return self._totals


def _own_rates(failures: Floats, exposure: Floats) -> tuple[Floats, Floats]:
    """Give rates that have half a failure's worth of the site's, and the hours of history they are worth."""
    total = np.maximum(failures.sum(axis=1, keepdims=True), _PRIOR_FAILURES)
    evidence = exposure + _PRIOR_FAILURES * np.maximum(exposure.sum(axis=1, keepdims=True), 1) / total
    return _scaled((failures + _PRIOR_FAILURES) / evidence, exposure, total), evidence


def _memory(scores: Floats) -> Ints:
    """Choose the half-life that has foretold the site best, or the item where that is clearly another."""
    usual = np.argmax(scores.sum(axis=1).round(6))
    return np.where(scores.max(axis=0) > scores[usual] + _OWN_MEMORY_NEEDS, np.argmax(scores, axis=0), usual)


def _shared_rates(failures: Floats, exposure: Floats, asset: Ints, component: Ints) -> Floats:
    """Give rates that have one failure's worth of the site's, times effects of asset and component."""
    total = np.maximum(failures.sum(axis=1, keepdims=True), _PRIOR_FAILURES)
    usual = np.ones_like(failures) * total / np.maximum(exposure.sum(axis=1, keepdims=True), 1)
    for rates, seen, hours in zip(usual, failures, exposure, strict=True):
        for group in (asset, component):
            rates *= ((np.bincount(group, seen) + 1) / (np.bincount(group, rates * hours) + 1))[group]
    return _scaled((failures + 1) / (exposure + 1 / usual), exposure, total)


def _scaled(rates: Floats, exposure: Floats, total: Floats) -> Floats:
    """Scale the rates so that they would have given the site's `total` of failures."""
    given = (rates * exposure).sum(axis=-1, keepdims=True)
    return rates * np.divide(total, given, out=np.ones_like(given), where=given > 0)


class _Pace:
    """Each item's scheduled hours per calendar hour in the last twelve months; 0 if it is out of service."""

    def __init__(self) -> None:
        self._year: deque[Month] = deque(maxlen=12)

    def add(self, month: Month) -> Floats:
        self._year.append(month)
        exposure = np.array([each.exposure for each in self._year])
        seen = np.array([each.calendar_hours for each in self._year]) @ (exposure > 0)
        is_in_service = (month.exposure > 0) & month.is_known & ~month.is_dormant
        return exposure.sum(axis=0) / np.maximum(seen, 1e-9) * is_in_service

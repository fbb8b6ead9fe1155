"""The lives of many items, in the form that every estimator takes."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from wearout.transforms.core.arrays import Bools, Floats, Ints, group_order
from wearout.transforms.life.segments import Segments

SAME_HOURS = 1e-9
"""Lives that differ by a smaller share than this are equal: the difference is rounding."""


@dataclass(frozen=True, eq=False)
class Survivals(Segments):
    """The ages that enter a likelihood through log R: suspensions with sign +1, entry ages with sign -1."""

    hours: Floats
    signs: Floats


@dataclass(frozen=True, eq=False)
class Samples(Segments):
    """One segment of lives for each item."""

    hours: Floats
    """The age at which the life ended."""
    is_failure: Bools
    entry_hours: Floats
    """The age at which it came under observation, below `hours`; 0 if it was seen from new."""

    @classmethod
    def gather(cls, owners: Ints, count: int, hours: Floats, is_failure: Bools, entry_hours: Floats) -> Self:
        """Group rows in any order into `count` samples. Each sample keeps the order of its rows."""
        order = group_order(owners, count)
        return cls(np.bincount(owners, minlength=count), hours[order], is_failure[order], entry_hours[order])

    @cached_property
    def failed(self) -> Self:
        return self.where(self.is_failure)

    @cached_property
    def failures(self) -> Ints:
        return self.count(self.is_failure)

    @cached_property
    def first_failure(self) -> Floats:
        return self.failed.smallest(self.failed.hours)

    @cached_property
    def longest(self) -> Floats:
        return self.largest(self.hours)

    @cached_property
    def log_hours(self) -> Floats:
        return np.log(self.hours)

    @cached_property
    def exposure(self) -> Floats:
        """The hours run under observation."""
        return self.total(self.hours - self.entry_hours)

    @cached_property
    def has_entry_ages(self) -> Bools:
        return self.largest(self.entry_hours) > 0

    @property
    def is_complete(self) -> Bools:
        """Whether every life was seen from new to failure."""
        return (self.failures == self.sizes) & ~self.has_entry_ages

    @property
    def has_spread(self) -> Bools:
        """Whether some life outlasted some failure. If none did, the steeper a curve, the likelier."""
        return self.longest > self.first_failure * (1 + SAME_HOURS)

    @property
    def failures_differ(self) -> Bools:
        return self.failed.longest > self.first_failure * (1 + SAME_HOURS)

    @property
    def is_first_failure_tied(self) -> Bools:
        failed = self.failed
        return failed.count(failed.hours <= failed.spread(self.first_failure * (1 + SAME_HOURS))) > 1

    @cached_property
    def survivals(self) -> Survivals:
        suspended, entered = np.flatnonzero(~self.is_failure), np.flatnonzero(self.entry_hours > 0)
        rows = np.concatenate([suspended, entered])
        order = np.argsort(rows, kind="stable")
        hours = np.concatenate([self.hours[suspended], self.entry_hours[entered]])
        signs = np.repeat([1.0, -1.0], [len(suspended), len(entered)])
        return Survivals(np.bincount(self.owners[rows], minlength=len(self)), hours[order], signs[order])

    @cached_property
    def by_age(self) -> Self:
        """The lives, youngest first. A suspension follows a failure of the same age, which it outlived."""
        return self.sorted_by(self.hours, goes_last=~self.is_failure)

    def beyond(self, location: Floats) -> Self:
        """Count the lives from each sample's `location`, and drop the suspensions that end before it."""
        shift = self.spread(location)
        shifted = type(self)(
            self.sizes, self.hours - shift, self.is_failure, np.maximum(self.entry_hours - shift, 0)
        )
        return shifted.where((shifted.hours > 0) | self.is_failure)

"""Stretches of time on one axis, in whole seconds."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from wearout.transforms.core.arrays import Ints


@dataclass(frozen=True, eq=False)
class Spans:
    """Spans that are in order and do not overlap."""

    starts: Ints
    ends: Ints

    @classmethod
    def without_overlaps(cls, starts: Ints, ends: Ints) -> Self:
        """Cut from each span what the ones before it cover. `starts` must be in order."""
        taken = np.maximum(starts, latest_end_before(ends))
        return cls(taken, np.maximum(ends, taken))

    @classmethod
    def union(cls, starts: Ints, ends: Ints) -> Self:
        order = np.argsort(starts, kind="stable")
        return cls.without_overlaps(starts[order], ends[order])

    @cached_property
    def _totals(self) -> Ints:
        return np.append(0, np.cumsum(self.ends - self.starts))

    def before(self, times: Ints) -> Ints:
        """The seconds covered before each time."""
        begun = np.searchsorted(self.starts, times, side="right")
        to_come = np.maximum(np.append(np.iinfo(np.int64).min // 2, self.ends)[begun] - times, 0)
        return self._totals[begun] - to_come

    def time_at(self, covered: Ints, is_start: bool) -> Ints:
        """When so many seconds have been covered. At a gap, a start waits for its end and an end does not."""
        if not len(self.starts):
            return covered
        at = np.searchsorted(self._totals[1:-1], covered, side="right" if is_start else "left")
        return self.starts[at] + covered - self._totals[at]


def latest_end_before(ends: Ints) -> Ints:
    """For each span, the latest end among those before it."""
    return np.append(np.iinfo(np.int64).min // 2, np.maximum.accumulate(ends))[: len(ends)]

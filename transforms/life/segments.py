"""Many short arrays held end to end in one, so that a fleet costs a few NumPy calls instead of a loop.

Every operation treats a segment by itself: its result is the same, to the bit, whatever its neighbours are.
"""

from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from functools import cached_property
from itertools import pairwise
from typing import Any, Self, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from wearout.transforms.core.arrays import Bools, Floats, Ints
from wearout.transforms.core.threads import thread_map

Result = TypeVar("Result")

_BATCH_ROWS = 100_000
"""Estimators pass over their rows many times, which is faster while the rows fit the processor's cache."""


@dataclass(frozen=True, eq=False)
class Segments:
    """The layout of the rows. A subclass adds arrays with one value per row. A segment may be empty."""

    sizes: Ints

    def __len__(self) -> int:
        return len(self.sizes)

    @cached_property
    def starts(self) -> Ints:
        return np.cumsum(self.sizes) - self.sizes

    @cached_property
    def owners(self) -> Ints:
        """The segment of each row."""
        return self.spread(np.arange(len(self)))

    @cached_property
    def positions(self) -> Ints:
        """The place of each row in its segment, from 0."""
        return np.arange(self.sizes.sum()) - self.spread(self.starts)

    @cached_property
    def is_last(self) -> Bools:
        return self.positions == self.spread(self.sizes - 1)

    def spread(self, per_segment: NDArray[Any]) -> NDArray[Any]:
        """Repeat each segment's value for its rows."""
        return np.repeat(per_segment, self.sizes)

    def total(self, values: NDArray[Any]) -> Floats:
        return self._reduce(np.add, values, 0.0)

    def count(self, flags: Bools) -> Ints:
        counts, has_rows = np.zeros(len(self), dtype=np.int64), self.sizes > 0
        counts[has_rows] = np.add.reduceat(flags.astype(np.int32), self.starts[has_rows], dtype=np.int32)
        return counts

    def largest(self, values: Floats) -> Floats:
        return self._reduce(np.maximum, values, np.nan)

    def smallest(self, values: Floats) -> Floats:
        return self._reduce(np.minimum, values, np.nan)

    def mean(self, values: NDArray[Any]) -> Floats:
        return self.total(values) / np.where(self.sizes > 0, self.sizes, np.nan)

    def centred(self, values: NDArray[Any]) -> Floats:
        return values - self.spread(self.mean(values))

    def deviation(self, values: Floats) -> Floats:
        """The standard deviation, with divisor n - 1."""
        return np.sqrt(
            self.total(self.centred(values) ** 2) / np.where(self.sizes > 1, self.sizes - 1, np.nan)
        )

    def correlation(self, x: NDArray[Any], y: NDArray[Any]) -> Floats:
        x, y = self.centred(x), self.centred(y)
        scatter = np.sqrt(self.total(x * x) * self.total(y * y))
        return np.clip(self.total(x * y) / np.where(scatter > 0, scatter, np.nan), -1, 1)

    def running_total(self, values: Floats) -> Floats:
        return pd.Series(values).groupby(self.owners, sort=False).cumsum().to_numpy()

    def in_batches(self, work: Callable[[Self, Ints], Result], what: str) -> list[Result]:
        """Call `work` on each run of whole segments, with the numbers of those segments."""
        total = int(self.sizes.sum())
        if (count := round(total / _BATCH_ROWS)) < 2:
            return [work(self, np.arange(len(self)))]
        firsts, ends = (
            np.flatnonzero(np.diff(self.starts * count // total, prepend=-1)),
            np.cumsum(self.sizes),
        )

        def one(span: tuple[int, int]) -> Result:
            first, stop = span
            batch = self._with_rows(slice(self.starts[first], ends[stop - 1]), self.sizes[first:stop])
            return work(batch, np.arange(first, stop))

        return thread_map(one, list(pairwise([*firsts, len(self)])), what)

    def rows_of(self, which: Ints) -> Ints:
        """List the rows of the segments `which`, in that order."""
        chosen = Segments(self.sizes[which])
        return np.arange(chosen.sizes.sum()) + chosen.spread(self.starts[which] - chosen.starts)

    def take(self, which: Ints) -> Self:
        """Select the segments `which`, in that order. They may repeat."""
        if np.array_equal(which, np.arange(len(self))):
            return self
        return self._with_rows(self.rows_of(which), self.sizes[which])

    def where(self, keep: Bools) -> Self:
        """Keep every segment, but only the rows that are flagged."""
        return self if keep.all() else self._with_rows(np.flatnonzero(keep), self.count(keep))

    def sorted_by(self, values: Floats, goes_last: Bools | None = None) -> Self:
        """Sort each segment by `values`. Among equals, the rows that `goes_last` marks follow."""
        # The bits of a positive float sort as the float does, and its sign bit is free for the tie-break.
        keys = values.view(np.uint64) << np.uint64(1)
        order = np.argsort(keys if goes_last is None else keys | goes_last)
        rows = max(len(order), 1)
        by_segment = np.sort(self.owners[order] * rows + np.arange(len(order))) % rows
        return self._with_rows(order[by_segment], self.sizes)

    def _with_rows(self, rows: Ints | slice, sizes: Ints) -> Self:
        arrays = {each.name: getattr(self, each.name)[rows] for each in fields(self) if each.name != "sizes"}
        return replace(self, sizes=sizes, **arrays)

    def _reduce(self, operation: np.ufunc, values: NDArray[Any], if_empty: float) -> Floats:
        result = np.full(len(self), if_empty)
        has_rows = self.sizes > 0
        result[has_rows] = operation.reduceat(values, self.starts[has_rows], dtype=np.float64)
        return result

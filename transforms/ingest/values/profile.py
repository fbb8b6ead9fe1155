"""What the values of a column look like, judged from a sample."""

from collections import Counter
from collections.abc import Callable
from functools import cached_property

import numpy as np

from wearout.transforms.core.arrays import Bools
from wearout.transforms.ingest import vocabulary
from wearout.transforms.ingest.values.clocks import Clocks
from wearout.transforms.ingest.values.dates import Dates
from wearout.transforms.ingest.values.durations import Durations
from wearout.transforms.ingest.values.shapes import Cells, are_filled, is_nothing, to_cells
from wearout.transforms.settings.names import plain

_SAMPLE = 1000
_MOST = 0.5


class Profile:
    def __init__(self, cells: Cells) -> None:
        self._cells = cells
        filled = np.flatnonzero(are_filled(cells))
        spread = filled[np.unique(np.linspace(0, len(filled) - 1, min(len(filled), _SAMPLE)).astype(int))]
        self.texts: list[str] = [text for text in cells.take(spread).to_pylist() if not is_nothing(text)]
        self.filled_share = len(filled) / max(len(cells), 1) * len(self.texts) / max(len(spread), 1)

    @cached_property
    def distinct(self) -> set[str]:
        return {plain(text) for text in self.texts}

    @cached_property
    def counts(self) -> Counter[str]:
        return Counter(self.texts)

    @cached_property
    def dates(self) -> Dates:
        return Dates(to_cells(self.texts))

    @cached_property
    def clocks(self) -> Clocks:
        return Clocks(to_cells(self.texts))

    @cached_property
    def durations(self) -> Durations:
        return Durations(to_cells(self.texts))

    @cached_property
    def is_date(self) -> bool:
        """Spelt as dates. Serials and other bare numbers are only `could_be_date`."""
        return _most(self.dates.is_date & ~self.dates.is_number) and not self.is_clock

    @cached_property
    def could_be_date(self) -> bool:
        possible = ~np.isnan(self.dates.midnights("dmy"))
        return self.is_date or _most(self.dates.is_number & possible)

    @cached_property
    def has_time_of_day(self) -> bool:
        """Not where all the dates have one time, as a change of zone leaves them."""
        clocks = self.dates.clock[self.dates.clock > 0]
        is_constant = len(clocks) > 20 and len(np.unique(clocks)) <= 2 and len(clocks) == len(self.texts)
        return len(clocks) > 0.3 * len(self.texts) and not is_constant

    @cached_property
    def is_clock(self) -> bool:
        return _most(self.clocks.is_spelt) and not _most(self.dates.needs_order)

    @cached_property
    def could_be_clock(self) -> bool:
        return self.is_clock or _most(~np.isnan(self.clocks.seconds))

    @cached_property
    def is_number(self) -> bool:
        return _most(self.durations.numbers.is_number)

    @cached_property
    def is_duration(self) -> bool:
        return _most(self.durations.is_duration)

    @cached_property
    def is_prose(self) -> bool:
        """Mostly different from row to row, and more than a name."""
        return self.mean_words >= 3 and len(self.distinct) > max(20, len(self.texts) / 2)

    @cached_property
    def mean_words(self) -> float:
        return self.share(lambda text: len(text.split()))

    @cached_property
    def is_label(self) -> bool:
        """Text, and not a date, a time or an amount."""
        return bool(self.texts) and not (self.is_date or self.is_duration or self.is_clock)

    @cached_property
    def is_yes_or_no(self) -> bool:
        return self.share_in(vocabulary.answers()) > 0.95

    @cached_property
    def is_counter(self) -> bool:
        """1, 2, 3 and so on, in any order, also starting again or carried on from another page."""
        digits = [text.removesuffix(".0").rstrip(".") for text in self.texts]
        if not digits or not all(text.isdecimal() and len(text) < 10 for text in digits):
            return False
        numbers = np.array([int(text) for text in digits])
        steps = np.diff(numbers)
        is_dense = numbers.max() - numbers.min() < 1.2 * len(self._cells) and len(self.distinct) == len(
            numbers
        )
        return bool(numbers.min() < 1000 and (is_dense or (len(steps) > 5 and (steps == 1).mean() > 0.8)))

    def share_in(self, known: frozenset[str]) -> float:
        return self.share(lambda text: plain(text) in known)

    def share(self, measure: Callable[[str], float]) -> float:
        """The mean of `measure` over the filled cells, which is a share where it gives true or false."""
        return sum(count * measure(text) for text, count in self.counts.items()) / max(len(self.texts), 1)


def _most(flags: Bools) -> bool:
    return bool(len(flags) and flags.mean() >= _MOST)

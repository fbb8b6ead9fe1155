"""What the values of a column look like, judged from a sample."""

from functools import cached_property

import numpy as np

from wearout.transforms.core.arrays import Bools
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
        self.filled_share = len(filled) / max(len(cells), 1)

    @cached_property
    def distinct(self) -> set[str]:
        return {plain(text) for text in self.texts}

    @cached_property
    def dates(self) -> Dates:
        return Dates(to_cells(self.texts))

    @cached_property
    def clocks(self) -> Clocks:
        return Clocks(to_cells(self.texts))

    @cached_property
    def durations(self) -> Durations:
        return Durations(to_cells(self.texts))

    @property
    def is_date(self) -> bool:
        """Spelt as dates. Serials and other bare numbers are only `could_be_date`."""
        return _most(self.dates.is_date & ~self.dates.is_number) and not self.is_clock

    @property
    def could_be_date(self) -> bool:
        possible = ~np.isnan(self.dates.midnights("dmy"))
        return self.is_date or _most(self.dates.is_number & possible)

    @property
    def has_time_of_day(self) -> bool:
        return bool((self.dates.clock > 0).any())

    @property
    def is_clock(self) -> bool:
        return _most(self.clocks.is_spelt) and not _most(self.dates.needs_order)

    @property
    def could_be_clock(self) -> bool:
        return self.is_clock or _most(~np.isnan(self.clocks.seconds))

    @property
    def is_number(self) -> bool:
        return _most(self.durations.numbers.is_number)

    @property
    def is_duration(self) -> bool:
        return _most(self.durations.is_duration)

    @property
    def is_prose(self) -> bool:
        """Mostly different from row to row, and more than a name."""
        is_long = bool(self.texts) and np.mean([len(text.split()) for text in self.texts]) >= 3
        return bool(is_long and len(self.distinct) > max(20, len(self.texts) / 2))

    @cached_property
    def is_counter(self) -> bool:
        """1, 2, 3 and so on, in any order, also starting again or carried on from another page."""
        if len(self.texts) < 1 or not all(
            text.rstrip(".").isdecimal() and len(text) < 10 for text in self.texts
        ):
            return False
        numbers = np.array([int(text.rstrip(".")) for text in self.texts])
        steps = np.diff(numbers)
        is_dense = numbers.max() - numbers.min() < 1.2 * len(self._cells) and len(self.distinct) == len(
            numbers
        )
        return bool(numbers.min() < 1000 and (is_dense or (len(steps) > 5 and (steps == 1).mean() > 0.8)))

    def share_in(self, known: frozenset[str]) -> float:
        return float(np.mean([plain(text) in known for text in self.texts])) if self.texts else 0.0


def _most(flags: Bools) -> bool:
    return bool(len(flags) and flags.mean() >= _MOST)

"""Regular expressions over a whole column at once.

A cell's *shape* is its text with every digit turned to 0. A million timestamps have a handful of shapes,
so a pattern runs once for each shape, and NumPy gathers the digits from the places that it found.
"""

import re
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray

from wearout.transforms.core.arrays import Bools, Floats, Ints, group_order
from wearout.transforms.ingest import vocabulary
from wearout.transforms.settings.names import plain

Cells: TypeAlias = pa.LargeStringArray
"""A column of trimmed text, with "" for a blank and no nulls."""

_LONGEST_VALUE = 80
_MOST_DIGITS = 24


def to_cells(texts: Sequence[str]) -> Cells:
    return pa.array(texts, pa.large_string())


def blank_cells(count: int) -> Cells:
    return pa.LargeStringArray.from_buffers(
        count, pa.py_buffer(np.zeros(count + 1, np.int64)), pa.py_buffer(b"")
    )


def cells_of(texts: pd.Series) -> Cells:
    cells = pa.array(texts, pa.large_string())
    return cells.combine_chunks() if isinstance(cells, pa.ChunkedArray) else cells


def cell_bytes(cells: Cells) -> tuple[NDArray[np.int64], NDArray[np.uint8]]:
    """Where each cell starts (and the last one ends), and the UTF-8 that these offsets point into."""
    _, offsets, data = cells.buffers()
    if not len(cells) or not data:
        return np.zeros(len(cells) + 1, np.int64), np.zeros(1, np.uint8)
    edges = np.frombuffer(offsets, np.int64)[cells.offset : cells.offset + len(cells) + 1]
    return edges, np.frombuffer(data, np.uint8)


def are_filled(cells: Cells) -> Bools:
    return np.diff(cell_bytes(cells)[0]) > 0


def translate(cells: Cells, table: bytes) -> Cells:
    """The cells with each byte looked up in `table`."""
    edges, data = cell_bytes(cells)
    translated = data[edges[0] : edges[-1]].tobytes().translate(table)
    return pa.LargeStringArray.from_buffers(
        len(cells), pa.py_buffer(edges - edges[0]), pa.py_buffer(translated)
    )


def is_nothing(text: str) -> bool:
    """A blank, a dash, or a word such as NULL."""
    return not text.strip("-\u2013\u2014?./:_#* ") or plain(text) in vocabulary.texts("nothing")


class Matches:
    """The first of `patterns` that matches the whole of each cell, and its named groups."""

    def __init__(self, cells: Cells, patterns: Sequence[re.Pattern[str]]) -> None:
        edges, self._data = cell_bytes(cells)
        self._starts = edges[:-1]
        encoded = translate(cells, bytes.maketrans(b"123456789", b"000000000")).dictionary_encode()
        self._shape = encoded.indices.to_numpy().astype(np.intp)
        shapes = encoded.dictionary.to_pylist()
        self._found = [_first_match(shape, patterns) for shape in shapes]
        self.is_blank: Bools = self._spread([is_nothing(shape) for shape in shapes], bool)
        self.is_match: Bools = self._spread([found is not None for found in self._found], bool)

    def each(self, group: str, read: Callable[[str], Any], dtype: type = float) -> NDArray[Any]:
        """`read` of the group's shape, or of "" where the cell has no such group."""
        return self._spread([read(_group(found, group)) for found in self._found], dtype)

    def has(self, group: str) -> Bools:
        return self.each(group, bool, bool)

    def digits(self, group: str) -> Floats:
        return self.each(group, lambda shape: shape.count("0"))

    def number(self, group: str) -> Floats:
        """The group's digits as one whole number, whatever stands between them; 0 where it has none."""
        places = [_digit_places(found, group)[::-1][:_MOST_DIGITS] for found in self._found]
        if not any(places):
            return np.broadcast_to(0.0, self._shape.shape)
        total = np.zeros(len(self._shape))
        for shape, digits in enumerate(places):
            if digits:
                rows = self._rows[shape]
                starts, part = self._starts[rows], total[rows]
                for power, at in enumerate(digits):
                    part += (self._data[at:].take(starts) & 15) * 10.0**power
                total[rows] = part
        return total

    def fraction(self, group: str) -> Floats:
        """The group's digits as those after a decimal mark."""
        return self.number(group) / self.each(
            group, lambda shape: 10.0 ** min(shape.count("0"), _MOST_DIGITS)
        )

    @cached_property
    def _rows(self) -> Sequence[Ints | slice]:
        """The rows of each shape."""
        if len(self._found) == 1:
            return [slice(None)]
        order = group_order(self._shape, len(self._found))
        return np.split(order, np.cumsum(np.bincount(self._shape))[:-1])

    def _spread(self, by_shape: list[Any], dtype: type) -> NDArray[Any]:
        values: NDArray[Any] = np.array(by_shape, dtype)
        if len(values) and (values == values[0]).all():
            return np.broadcast_to(values[0], self._shape.shape)
        return values[self._shape]


def _first_match(shape: str, patterns: Sequence[re.Pattern[str]]) -> re.Match[str] | None:
    if len(shape) > _LONGEST_VALUE:
        return None
    return next(filter(None, (pattern.fullmatch(shape) for pattern in patterns)), None)


def _group(found: re.Match[str] | None, group: str) -> str:
    return (found[group] or "") if found and group in found.re.groupindex else ""


def _digit_places(found: re.Match[str] | None, group: str) -> list[int]:
    if not found or not (text := _group(found, group)):
        return []
    first = len(found.string[: found.start(group)].encode())
    return [first + at for at, byte in enumerate(text.encode()) if byte == ord("0")]

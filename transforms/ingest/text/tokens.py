"""Splits a column of text into words, once for all that reads them."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from wearout.transforms.core.arrays import Bools, Ints
from wearout.transforms.ingest.values.shapes import Cells, cell_bytes, to_cells
from wearout.transforms.settings.names import plain

Bytes = NDArray[np.uint8]

PAUSE, NUMBER_SIGN = ",", "#"
"""The two marks that are kept, each as a word of its own. A pause is any punctuation that ends a phrase."""

_BATCH_ROWS = 1 << 13
"""Few enough for a batch's arrays to stay in the processor's cache."""

_SPACE = ord(" ")
_KEPT = dict.fromkeys(",;:()[]!?&+|~\n", PAUSE) | {mark: mark for mark in "#-./"}
_TO_WORDS = bytes(
    byte if byte > 127 else ord(chr(byte).lower() if chr(byte).isalnum() else _KEPT.get(chr(byte), " "))
    for byte in range(256)
)
_LETTERS_BEFORE_PAUSE = {".": 5, "/": 4}
"""After fewer letters the mark belongs to an abbreviation: "hyd. hose", "L/H"."""


@dataclass(frozen=True)
class Tokens:
    """Every row's words end to end."""

    words: Ints
    """Each is a place in `distinct`."""
    edges: Ints
    """Where each row begins, and where the last ends."""
    distinct: Cells
    """In lower case and without accents, so a word may stand twice."""

    @property
    def rows(self) -> int:
        return len(self.edges) - 1

    def row_of_each(self) -> Ints:
        return np.repeat(np.arange(self.rows, dtype=np.int32), np.diff(self.edges))

    def where(self, is_kept: Bools) -> "Tokens":
        """Keep only some of the distinct words."""
        if is_kept.all():
            return self
        dropped = np.flatnonzero(~is_kept.take(self.words))
        return Tokens(
            np.delete(self.words, dropped), self.edges - np.searchsorted(dropped, self.edges), self.distinct
        )

    def batches(self) -> Iterator[tuple[Ints, "Tokens"]]:
        """Some rows at a time, with their numbers. There is always one batch."""
        for at in range(0, max(self.rows, 1), _BATCH_ROWS):
            rows = np.arange(at, min(at + _BATCH_ROWS, self.rows))
            yield rows, self.take(rows)

    def take(self, rows: Ints) -> "Tokens":
        """Keep only some rows, which are given in order."""
        if len(rows) and rows[-1] - rows[0] == len(rows) - 1:
            edges = self.edges[rows[0] : rows[-1] + 2]
            return Tokens(self.words[edges[0] : edges[-1]], edges - edges[0], self.distinct)
        places, edges = runs(self.edges[rows], self.edges[rows + 1] - self.edges[rows])
        return Tokens(self.words[places], edges, self.distinct)


def runs(starts: Ints, lengths: Ints) -> tuple[Ints, Ints]:
    """Lay ranges of places end to end. Also give the edges between them."""
    edges = np.concatenate([[0], np.cumsum(lengths)])
    return np.repeat(starts - edges[:-1], lengths) + np.arange(edges[-1]), edges


def tokenize(cells: Cells, keeps_codes: bool = True) -> Tokens:
    """Unless it `keeps_codes`, runs of three digits or more become zeros: order numbers are then alike."""
    edges, raw = cell_bytes(cells)
    buffer = bytearray(raw[edges[0] : edges[-1]].data).translate(_TO_WORDS)
    edges, data = edges - edges[0], np.frombuffer(buffer, np.uint8)
    _blank_wide_punctuation(data)
    for at in range(0, len(cells), _BATCH_ROWS):
        some = edges[at : at + _BATCH_ROWS + 1]
        batch = data[some[0] : some[-1]]
        _settle_marks(batch, some - some[0])
        if not keeps_codes:
            _zero_long_numbers(batch, some - some[0])
    texts = pa.LargeStringArray.from_buffers(len(cells), pa.py_buffer(edges), pa.py_buffer(data))
    for mark in (PAUSE, NUMBER_SIGN):
        if ord(mark) in buffer:
            texts = pc.replace_substring(texts, mark, f" {mark} ")
    split = pc.ascii_split_whitespace(texts)
    encoded = split.flatten().dictionary_encode()
    return Tokens(encoded.indices.to_numpy(), split.offsets.to_numpy(), _without_accents(encoded.dictionary))


def _blank_wide_punctuation(data: Bytes) -> None:
    """U+0080 to U+00BF and U+2000 to U+2FFF are dashes, quotes, spaces and signs."""
    if data.max(initial=0) < 128:
        return
    for lead, length in ((0xC2, 2), (0xE2, 3)):
        at = np.flatnonzero(data == lead)
        is_dash = (
            (lead == 0xE2) & (data[at + 1] == 0x80) & np.isin(data.take(at + 2, mode="clip"), (0x93, 0x94))
        )
        data[at[:, None] + np.arange(length)] = _SPACE
        data[at[is_dash]] = ord(PAUSE)


def _settle_marks(data: Bytes, edges: Ints) -> None:
    """Turn each hyphen, full stop and slash into a pause or a space, by what stands around it in its row."""
    at = np.flatnonzero(data - np.uint8(ord("-")) < 3)
    if not len(at):
        return
    row = np.searchsorted(edges, at, "right") - 1
    mark, start, end = data[at], edges[row], edges[row + 1]

    def near(step: int) -> Bytes:
        return np.where((at + step >= start) & (at + step < end), data.take(at + step, mode="clip"), 0)

    is_pause = (mark == ord("-")) & ((near(-1) == _SPACE) | (near(1) == _SPACE))
    for sign, letters in _LETTERS_BEFORE_PAUSE.items():
        follows_word = (near(-1) >= ord("a")) | (near(-1) == _SPACE)
        for step in range(2, letters + 1):
            follows_word &= near(-step) >= ord("a")
        is_pause |= (mark == ord(sign)) & follows_word
    data[at] = np.where(is_pause, ord(PAUSE), _SPACE)


def _zero_long_numbers(data: Bytes, edges: Ints) -> None:
    is_digit = data - np.uint8(ord("0")) < 10
    joins_next = is_digit[:-1] & is_digit[1:]
    joins_next[edges[(edges > 0) & (edges < len(data))] - 1] = False
    starts_three = joins_next[:-1] & joins_next[1:]
    is_long = np.zeros(len(data), bool)
    for step in range(3):
        is_long[step : step + len(starts_three)] |= starts_three
    data &= ~(is_long.view(np.uint8) * np.uint8(15))  # A digit's value is its low four bits.


def _without_accents(distinct: Cells) -> Cells:
    is_wide = pc.invert(pc.string_is_ascii(distinct))
    return pc.replace_with_mask(
        distinct, is_wide, to_cells([plain(word) for word in distinct.filter(is_wide).to_pylist()])
    )

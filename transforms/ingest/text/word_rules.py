"""Descriptions and word rules in, the rule that each row matches out.

Rules match whole words, in any case and with or without accents. The phrase with the most words wins, and
among equals the rule that is written first.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from wearout.transforms.core.arrays import Bools, Ints
from wearout.transforms.ingest.values.shapes import Cells, cell_bytes, to_cells, translate
from wearout.transforms.ingest.vocabulary import Phrase, Rules, words
from wearout.transforms.settings.names import plain

_TO_WORDS = bytes(
    byte if byte > 127 else ord(chr(byte).lower()) if chr(byte).isalnum() else ord(" ") for byte in range(256)
)


class Rule(NamedTuple):
    name: str
    text: str


class Descriptions:
    """A column of text, split into words once for any number of rule sets."""

    def __init__(self, cells: Cells) -> None:
        self._rows = len(cells)
        split = pc.ascii_split_whitespace(_blank_wide_punctuation(translate(cells, _TO_WORDS)))
        encoded = split.flatten().dictionary_encode()
        self._row_ends = split.offsets.to_numpy()[1:]
        self._row = np.repeat(np.arange(self._rows, dtype=np.int32), np.diff(split.offsets.to_numpy()))
        self._word = encoded.indices.to_numpy()
        self._distinct = _without_accents(encoded.dictionary)

    @cached_property
    def word_counts(self) -> pd.Series:
        counts = pd.Series(np.bincount(self._word, minlength=len(self._distinct)), self._distinct.to_pylist())
        return counts.groupby(level=0).sum().sort_values(ascending=False, kind="stable")

    def match(self, rules: Rules) -> tuple[list[Rule], Ints]:
        """The rules from the strongest down, and each row's winner among them: past the end for none."""
        listed = [Rule(name, text) for name, texts in rules.items() for text in texts if words(text)]
        listed.sort(key=lambda rule: -len(words(rule.text)))
        return listed, self._first_phrase([words(rule.text) for rule in listed])

    def _first_phrase(self, phrases: list[Phrase]) -> Ints:
        """The lowest index of a phrase in each row, or their number. Walks a tree of phrases word by word."""
        known = {
            word: at for at, word in enumerate(dict.fromkeys(word for phrase in phrases for word in phrase))
        }
        nodes: dict[Phrase, int] = {(): 0}
        for phrase in phrases:
            for size in range(1, len(phrase) + 1):
                nodes.setdefault(phrase[:size], len(nodes))
        child = np.zeros((len(nodes), len(known) + 1), np.int32)
        for prefix, number in list(nodes.items())[1:]:
            child[nodes[prefix[:-1]], known[prefix[-1]]] = number
        ends_phrase = np.full(len(nodes), len(phrases))
        for index, phrase in reversed(list(enumerate(phrases))):
            ends_phrase[nodes[phrase]] = index

        as_known = pc.index_in(self._distinct, to_cells(list(known))).fill_null(len(known)).to_numpy()
        winner = np.full(self._rows, len(phrases))
        at = np.flatnonzero((child[0, as_known] > 0)[self._word])
        row, node = self._row[at], np.zeros(len(at), np.int32)
        has_child: Bools = np.asarray(child.any(axis=1))
        while len(at):
            node = child[node, as_known[self._word[at]]]
            np.minimum.at(winner, row, ends_phrase[node])
            goes_on = (node > 0) & has_child[node] & (at + 1 < self._row_ends[row])
            at, row, node = at[goes_on] + 1, row[goes_on], node[goes_on]
        return winner


def _blank_wide_punctuation(cells: Cells) -> Cells:
    """U+0080 to U+00BF and U+2000 to U+2FFF are dashes, quotes, spaces and signs."""
    edges, data = cell_bytes(cells)
    if data.max() < 128:
        return cells
    data = data.copy()
    for lead, length in ((0xC2, 2), (0xE2, 3)):
        data[np.flatnonzero(data == lead)[:, None] + np.arange(length)] = ord(" ")
    return pa.LargeStringArray.from_buffers(len(cells), pa.py_buffer(edges), pa.py_buffer(data))


def _without_accents(distinct: Cells) -> Cells:
    is_wide = pc.invert(pc.string_is_ascii(distinct))
    return pc.replace_with_mask(
        distinct, is_wide, to_cells([plain(word) for word in distinct.filter(is_wide).to_pylist()])
    )

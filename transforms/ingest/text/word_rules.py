"""Descriptions and word rules in, the rule that each row matches out.

Rules match whole words, in any case and with or without accents. The phrase with the most words wins, and
among equals the rule that is written first.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np
import pyarrow.compute as pc

from wearout.transforms.core.arrays import Bools, Ints
from wearout.transforms.ingest.text.tokens import NUMBER_SIGN, PAUSE, Tokens
from wearout.transforms.ingest.values.shapes import to_cells
from wearout.transforms.ingest.vocabulary import Phrase, Rules, words


class Rule(NamedTuple):
    name: str
    text: str


class Descriptions:
    """The words of a column of text, without its punctuation, for any number of rule sets."""

    def __init__(self, tokens: Tokens) -> None:
        self._with_marks = tokens

    @cached_property
    def _tokens(self) -> Tokens:
        is_mark = pc.is_in(self._with_marks.distinct, value_set=to_cells([PAUSE, NUMBER_SIGN, ""]))
        return self._with_marks.where(~is_mark.to_numpy(zero_copy_only=False))

    @cached_property
    def _row(self) -> Ints:
        return self._tokens.row_of_each()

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

        tokens = self._tokens
        as_known = pc.index_in(tokens.distinct, to_cells(list(known))).fill_null(len(known)).to_numpy()
        winner = np.full(tokens.rows, len(phrases))
        at = np.flatnonzero((child[0, as_known] > 0)[tokens.words])
        row, node = self._row[at], np.zeros(len(at), np.int32)
        has_child: Bools = np.asarray(child.any(axis=1))
        while len(at):
            node = child[node, as_known[tokens.words[at]]]
            np.minimum.at(winner, row, ends_phrase[node])
            goes_on = (node > 0) & has_child[node] & (at + 1 < tokens.edges[row + 1])
            at, row, node = at[goes_on] + 1, row[goes_on], node[goes_on]
        return winner

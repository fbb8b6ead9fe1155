"""Turns the words of many rows into one array of terms."""

from functools import cached_property

import numpy as np
import pyarrow.compute as pc

from wearout.transforms.core.arrays import Bools, Ints
from wearout.transforms.ingest.text.grammar.lexicon import FILLER, START, Lexicon
from wearout.transforms.ingest.text.grammar.spelling import speller_of
from wearout.transforms.ingest.text.grammar.terms import ENDS_CLAUSE, ENDS_PHRASE, Role
from wearout.transforms.ingest.text.tokens import Tokens, runs
from wearout.transforms.ingest.values.shapes import Cells, to_cells

_MARGIN = 4
"""Empty rows at the end, so that looking a few terms ahead, or back from the first row, needs no check."""
_LAST = 1 << 62


class Stream:
    """Each row is a `START` and then its terms, without the fillers. A place is an index into that."""

    def __init__(self, terms: Ints, rows: int, lexicon: Lexicon) -> None:
        self.terms, self.rows, self.lexicon = terms, rows, lexicon
        self._roles = lexicon.roles.take(terms)

    def places(self, roles: Role) -> Ints:
        return np.flatnonzero(self._roles & roles.value != 0)

    def has(self, places: Ints, roles: Role) -> Bools:
        return self._roles.take(places) & roles.value != 0

    def numbered_by(self, roles: Role) -> Ints:
        """A number for each place, which rises at each term that has one of `roles`."""
        return np.cumsum(self._roles & roles.value != 0, dtype=np.int32)

    @cached_property
    def row(self) -> Ints:
        return self.numbered_by(Role.START) - 1

    @cached_property
    def clause(self) -> Ints:
        return self.numbered_by(ENDS_CLAUSE)

    @cached_property
    def phrase(self) -> Ints:
        return self.numbered_by(ENDS_PHRASE)

    @cached_property
    def phrase_starts(self) -> Ints:
        """By the phrase's number, the place of the term that opens it."""
        return np.append(0, self.places(ENDS_PHRASE))

    def best(self, places: Ints, ranks: Ints | int = 0) -> Ints:
        """Each row's place of lowest rank, and of those the first; 0 where it has none."""
        keys = np.full(self.rows, _LAST)
        np.minimum.at(keys, self.row.take(places), (np.asarray(ranks, np.int64) << 32) | places)
        return keys & 0xFFFFFFFF


class Translator:
    """From the distinct words of a column to the terms of one lexicon."""

    def __init__(self, tokens: Tokens, lexicon: Lexicon) -> None:
        self._lexicon = lexicon
        is_used = np.zeros(len(tokens.distinct), bool)
        is_used[tokens.words] = True
        is_code = pc.match_substring_regex(tokens.distinct, r"\d{3}").to_numpy(zero_copy_only=False)
        is_listed = pc.is_in(tokens.distinct, value_set=_listed(lexicon)).to_numpy(zero_copy_only=False)
        at = np.flatnonzero(is_used & (is_listed | ~is_code))
        speller = speller_of(lexicon)
        read = [speller.read(word) for word in tokens.distinct.take(at).to_pylist()]
        self._first = np.full(len(is_used), FILLER, np.int32)
        self._first[at] = [words[0] for words in read]
        self._extra_counts = np.zeros(len(is_used), np.int8)
        self._extra_counts[at] = [len(words) - 1 for words in read]
        self._extra_starts = np.cumsum(self._extra_counts) - self._extra_counts
        self._extras = np.array([word for words in read for word in words[1:]], np.int32)

    def stream(self, tokens: Tokens) -> Stream:
        terms = _join_phrases(self._words(tokens), self._lexicon)
        is_kept = self._lexicon.roles != Role.FILLER
        is_kept &= self._lexicon.roles != Role.FILLER | Role.BORROWED
        return Stream(terms.compress(is_kept.take(terms)), tokens.rows, self._lexicon)

    def _words(self, tokens: Tokens) -> Ints:
        words, starts = self._first.take(tokens.words), tokens.edges
        if len(self._extras):
            at = np.flatnonzero(self._extra_counts.take(tokens.words))
            counts = self._extra_counts[tokens.words[at]].astype(np.int64)
            places, edges = runs(self._extra_starts[tokens.words[at]], counts)
            words = np.insert(words, np.repeat(at + 1, counts), self._extras[places])
            starts = starts + edges[np.searchsorted(at, starts)]
        return np.append(np.insert(words, starts, START), np.full(_MARGIN, START, np.int32))


def _listed(lexicon: Lexicon) -> Cells:
    return to_cells(list(lexicon.word_ids))


def _join_phrases(words: Ints, lexicon: Lexicon) -> Ints:
    """Put each phrase's term in place of its first word, and fillers in place of the rest.

    Of two that overlap the longer stands, and then the later: "low oil pressure switch" is about a switch.
    """
    children, terms_of_nodes = lexicon.tree
    at = np.flatnonzero((children[0] > 0).take(words))
    node = children[0][words[at]]
    found: list[tuple[Ints, Ints]] = []
    while len(at):
        node = children[node, words[at + len(found) + 1]]
        at, node = at[node > 0], node[node > 0]
        terms = terms_of_nodes[node]
        found.append((at[terms > 0], terms[terms > 0]))
    is_taken = np.zeros(len(words), bool)
    for length, (at, terms) in reversed(list(enumerate(found, start=2))):
        spans = at[:, None] + np.arange(length)
        is_free = ~is_taken[spans].any(axis=1)
        spans, terms = spans[is_free], terms[is_free]
        stands = np.diff(spans[:, 0], append=len(words) + length) >= length
        is_taken[spans[stands]] = True
        words[spans[stands]] = FILLER
        words[spans[stands, 0]] = terms[stands]
    return words

"""Descriptions in; each row's part, position, symptom and action out, with the words that told them.

A row's reading depends on its own text alone, so no row changes how another is read.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from wearout.transforms.core.arrays import Bools, Ints
from wearout.transforms.ingest.text.grammar.heads import find_heads
from wearout.transforms.ingest.text.grammar.lexicon import Lexicon, OwnWords, build_lexicon
from wearout.transforms.ingest.text.grammar.positions import find_positions, name_positions
from wearout.transforms.ingest.text.grammar.predicates import find_actions, find_symptoms
from wearout.transforms.ingest.text.grammar.stream import Stream, Translator
from wearout.transforms.ingest.text.grammar.terms import Role, Size
from wearout.transforms.ingest.text.tokens import Tokens
from wearout.transforms.ingest.values.shapes import to_cells


class Label(NamedTuple):
    name: str = ""
    text: str = ""
    """The listed words that stand for it."""


@dataclass(frozen=True)
class Labels:
    """A label for each row."""

    codes: Ints
    labels: list[Label]

    def names(self) -> pd.api.extensions.ExtensionArray:
        return pd.array([label.name for label in self.labels], "str").take(self.codes)

    def are_named(self) -> Bools:
        return np.array([label.name != "" for label in self.labels]).take(self.codes)

    def where(self, is_kept: Bools) -> "Labels":
        return Labels(np.where(is_kept, self.codes, len(self.labels)), [*self.labels, Label()])


@dataclass(frozen=True)
class Described:
    part: Labels
    position: Labels
    symptom: Labels
    action: Labels
    renews: Bools
    """The action leaves the part as new."""
    is_assembly: Bools
    """The part is a unit or a section, which has smaller parts."""
    is_piece: Bools
    is_object: Bools
    """The part's phrase stands right beside the action or the symptom."""


class _Terms(NamedTuple):
    """By row, the numbers of its terms."""

    part: Ints
    qualifier: Ints
    symptom: Ints
    action: Ints
    position: Ints
    is_piece: Bools
    is_object: Bools


def describe(tokens: Tokens, languages: Sequence[str], own: OwnWords, finds_parts: bool = True) -> Described:
    """Read each row in the one of `languages` that knows most of its words.

    Unless it `finds_parts`, which is most of the work, only actions and positions are read.
    """
    lexicons = [build_lexicon(code, own) for code in languages]
    chosen = choose_languages(tokens, lexicons)
    groups = [(lexicon, np.flatnonzero(chosen == at)) for at, lexicon in enumerate(lexicons)]
    groups = [(lexicon, rows) for lexicon, rows in groups if len(rows)] or groups[:1]
    pieces = [_describe(tokens.take(rows), lexicon, finds_parts) for lexicon, rows in groups]
    if len(pieces) == 1:
        return pieces[0]
    order = np.empty(tokens.rows, np.int64)
    order[np.concatenate([rows for _, rows in groups])] = np.arange(tokens.rows)
    columns: dict[str, Any] = {
        each.name: _in_order([getattr(piece, each.name) for piece in pieces], order)
        for each in fields(Described)
    }
    return Described(**columns)


def choose_languages(tokens: Tokens, lexicons: list[Lexicon]) -> Ints:
    """For each row, the place of the lexicon that lists most of its words, and of equals the first."""
    chosen = np.zeros(tokens.rows, np.int64)
    if len(lexicons) == 1:
        return chosen
    # Each language counts in a byte of a wide integer, so one running sum counts for eight.
    votes = np.zeros((len(tokens.distinct), -(-len(lexicons) // 8) * 8), np.uint8)
    for at, lexicon in enumerate(lexicons):
        listed = to_cells([word for word in lexicon.word_ids if len(word) > 1 and word.isalpha()])
        votes[:, at] = pc.is_in(tokens.distinct, value_set=listed).to_numpy(zero_copy_only=False)
    packed = votes.view(np.uint64)
    for rows, batch in tokens.batches():
        sums = np.zeros((len(batch.words) + 1, packed.shape[1]), np.uint64)
        np.cumsum(packed.take(batch.words, axis=0), axis=0, out=sums[1:])
        chosen[rows] = np.diff(sums.take(batch.edges, axis=0), axis=0).view(np.uint8).argmax(axis=1)
    return chosen


def _in_order(values: list[Labels] | list[Bools], order: Ints) -> Labels | Bools:
    labelled = [each for each in values if isinstance(each, Labels)]
    if not labelled:
        return np.concatenate([each for each in values if not isinstance(each, Labels)])[order]
    offsets = np.cumsum([0, *(len(each.labels) for each in labelled)])
    codes = np.concatenate([each.codes + offset for each, offset in zip(labelled, offsets, strict=False)])
    return Labels(codes[order], [label for each in labelled for label in each.labels])


def _describe(tokens: Tokens, lexicon: Lexicon, finds_parts: bool) -> Described:
    translator = Translator(tokens, lexicon)
    parse = _parse if finds_parts else _parse_work
    batches = [parse(translator.stream(batch)) for _, batch in tokens.batches()]
    found = _Terms(*map(np.concatenate, zip(*batches, strict=True)))
    positions, names = name_positions(found.position, lexicon)
    negated = lexicon.language.negated_verb
    symptoms = [
        Label(term.symptom or (negated if term.roles & Role.NEGATION.value else ""), term.text)
        for term in lexicon.terms
    ]
    return Described(
        part=_name_parts(found, lexicon),
        position=Labels(positions, [Label(name) for name in names]),
        symptom=Labels(found.symptom, symptoms),
        action=Labels(found.action, [Label(term.action, term.text) for term in lexicon.terms]),
        renews=(lexicon.roles & Role.RENEWS.value != 0).take(found.action),
        is_assembly=np.isin(lexicon.sizes, (Size.UNITS, Size.SECTIONS)).take(found.part),
        is_piece=found.is_piece,
        is_object=found.is_object,
    )


def _parse(stream: Stream) -> _Terms:
    action, symptom = find_actions(stream), find_symptoms(stream)
    part, qualifier, is_piece = find_heads(stream, action)
    phrase = stream.phrase.take(part)
    opener, closer = stream.phrase_starts.take(phrase), stream.phrase_starts.take(phrase + 1)
    is_object = stream.has(opener, Role.ACTION | Role.SYMPTOM) | stream.has(
        closer, Role.ACTION | Role.SYMPTOM
    )
    return _Terms(
        part=stream.terms.take(part),
        qualifier=stream.terms.take(qualifier),
        symptom=stream.terms.take(symptom),
        action=stream.terms.take(action),
        position=find_positions(stream),
        is_piece=is_piece,
        is_object=is_object,
    )


def _parse_work(stream: Stream) -> _Terms:
    none, never = np.zeros(stream.rows, np.int64), np.zeros(stream.rows, bool)
    action = stream.terms.take(find_actions(stream))
    return _Terms(none, none, none, action, find_positions(stream), is_piece=never, is_object=never)


def _name_parts(found: _Terms, lexicon: Lexicon) -> Labels:
    language, count = lexicon.language, len(lexicon.terms)
    codes, distinct = pd.factorize(
        (found.part.astype(np.int64) * count + found.qualifier) * 2 + found.is_piece
    )
    labels = []
    for code in distinct:
        head, qualifier = (lexicon.terms[term] for term in divmod(code // 2, count))
        name, texts = head.part, [head.text]
        if qualifier.qualifier and qualifier.part != head.part:
            name = language.name_of(name, qualifier.qualifier)
            texts.insert(language.head == "first", qualifier.text)
        labels.append(Label(language.piece_name.format(part=name) if code % 2 else name, " ".join(texts)))
    return Labels(codes, labels)

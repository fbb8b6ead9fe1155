"""Finds the part that each row is about: the head of a noun phrase, with the qualifier that matters."""

from typing import NamedTuple

import numpy as np

from wearout.transforms.core.arrays import Bools, Ints
from wearout.transforms.ingest.text.grammar.lexicon import ACTIONS_BY_RANK, NOUN, OTHER
from wearout.transforms.ingest.text.grammar.stream import Stream
from wearout.transforms.ingest.text.grammar.terms import ENDS_PHRASE, Role, Size
from wearout.transforms.tables.codes import WorkAction

_REPLACE, _SERVICE = (ACTIONS_BY_RANK.index(each) for each in (WorkAction.REPLACE, WorkAction.SERVICE))
_ANY_QUALIFIER = Role.QUALIFIER | Role.WEAK_QUALIFIER
_FARTHEST = 255
"""Phrases farther than this from the action count as equally far."""


class Heads(NamedTuple):
    """By row. A place is 0 where there is none."""

    part: Ints
    qualifier: Ints
    is_piece: Bools
    """What was replaced is an unlisted piece of the part, as in "replace engine widget"."""


def find_heads(stream: Stream, action: Ints) -> Heads:
    action_rank = stream.lexicon.action_ranks.take(stream.terms.take(action))
    at = stream.places(Role.PART)
    at = at[~_is_numbering(stream, at)]
    row, size = stream.row.take(at), stream.lexicon.sizes.take(stream.terms.take(at))
    size[_is_handled_fluid(stream, at, size, action_rank.take(row))] = Size.SMALL
    size[_is_replaced_system(stream, at, size, action_rank.take(row))] = Size.SMALL
    is_head, is_solid = np.ones(len(at), bool), size <= Size.SECTIONS
    is_head[is_solid] = ~_is_modifier(stream, at[is_solid], size[is_solid])
    at, row, size = at[is_head], row[is_head], size[is_head]
    part = stream.best(at, _ranks(stream, at, size, action.take(row)))

    qualifier, is_piece = np.zeros(stream.rows, np.int64), np.zeros(stream.rows, bool)
    rows = np.flatnonzero(stream.has(part, Role.TAKES_QUALIFIER))
    qualifier[rows] = _qualifiers(stream, part[rows])
    is_large = np.isin(stream.lexicon.sizes.take(stream.terms.take(part)), (Size.UNITS, Size.SECTIONS))
    rows = np.flatnonzero(is_large & (action_rank == _REPLACE))
    is_piece[rows] = _is_only_the_place(stream, part[rows], action[rows])
    return Heads(part, qualifier, is_piece)


def _is_numbering(stream: Stream, at: Ints) -> Bools:
    """The "P1" of "cooling pump P1" only numbers that pump, whichever pump it means alone."""
    is_tag = stream.lexicon.numbers.take(stream.terms.take(at)) > 0
    tags = at[is_tag]
    is_tag[is_tag] = stream.has(tags - 1, Role.TAKES_QUALIFIER) & stream.has(tags - 2, Role.QUALIFIER)
    return is_tag


def _is_handled_fluid(stream: Stream, at: Ints, size: Ints, action_rank: Ints) -> Bools:
    """Oil is the part in "change engine oil", but not in "engine oil leak" or "clean oil cooler"."""
    is_handled = (size == Size.FLUIDS) & ((action_rank == _REPLACE) | (action_rank == _SERVICE))
    fluids = at[is_handled]
    if stream.lexicon.language.head == "last":
        is_handled[is_handled] = ~stream.has(fluids + 1, Role.SYMPTOM | Role.PART | _ANY_QUALIFIER)
    else:
        is_handled[is_handled] = ~stream.has(fluids - 1, Role.SYMPTOM) & ~stream.has(fluids + 1, Role.SYMPTOM)
    return is_handled


def _is_replaced_system(stream: Stream, at: Ints, size: Ints, action_rank: Ints) -> Bools:
    """Who replaces the "engine controls" leaves the engine in place."""
    is_replaced = (
        (size == Size.SYSTEMS) & (action_rank == _REPLACE) & (stream.lexicon.language.head == "last")
    )
    systems = at[is_replaced]
    follows_section = stream.lexicon.sizes.take(stream.terms.take(systems - 1)) == Size.SECTIONS
    is_replaced[is_replaced] = follows_section & ~stream.has(systems + 1, Role.PART | _ANY_QUALIFIER)
    return is_replaced


def _is_modifier(stream: Stream, at: Ints, size: Ints) -> Bools:
    """Tell which parts only describe a later one: the fan of "fan motor", the boom of "boom and arm pins"."""
    following, next_size = np.append(at[1:], 0), np.append(size[1:], Size.FLUIDS)
    shares_phrase = stream.phrase.take(at) == stream.phrase.take(following)
    if stream.lexicon.language.head == "first":
        # Borrowed words may keep their own order: "ganti oil filter".
        is_fluid = stream.lexicon.sizes.take(stream.terms.take(at)) == Size.FLUIDS
        is_smaller = (next_size < size) | (is_fluid & (next_size == Size.SMALL))
        return shares_phrase & is_smaller & stream.has(following, Role.BORROWED)
    # A position begins to say where the part is: "hose LH fan motor".
    shares_phrase &= ~stream.has(at + 1, Role.POSITION)
    is_modifier = shares_phrase & ((next_size <= size) | ((next_size == Size.UNITS) & (following == at + 1)))
    # Two assemblies may share one head, which is smaller than both.
    last, last_size = np.append(following[1:], 0), np.append(next_size[1:], Size.FLUIDS)
    pairs = np.flatnonzero((last_size < np.minimum(size, next_size)) & ~shares_phrase)
    opener = stream.phrase_starts.take(stream.phrase.take(following[pairs]))
    is_modifier[pairs] = (
        (stream.phrase.take(at[pairs]) + 1 == stream.phrase.take(last[pairs]))
        & (following[pairs] == opener + 1)
        & stream.has(opener, Role.JOINS)
    )
    return is_modifier


def _ranks(stream: Stream, at: Ints, size: Ints, action: Ints) -> Ints:
    """The lowest is the row's part. Each test decides only where those before it tie.

    1. A system or a fluid comes last.
    2. So does a phrase that says where: "on the engine".
    3. What follows the action in its clause, then what stands before it, then the rest.
    4. The phrase nearest to the action, or else the first.
    5. In a phrase whose head is last, the smallest part.
    """
    phrase = stream.phrase.take(at)
    is_place = stream.has(stream.phrase_starts.take(phrase), Role.LINK)
    is_after = at > action
    is_object = is_after & (stream.clause.take(at) == stream.clause.take(action))
    side = np.where(is_object, 0, 1 + is_after)
    origin = np.where(action > 0, action, stream.places(Role.START).take(stream.row.take(at)))
    distance = np.minimum(np.abs(phrase - stream.phrase.take(origin)), _FARTHEST)
    weakness = np.maximum(size - Size.SECTIONS, 0)
    ranks = ((weakness * 2 + is_place) * 3 + side) * (_FARTHEST + 1) + distance
    return ranks * len(Size) + (size if stream.lexicon.language.head == "last" else 0)


def _qualifiers(stream: Stream, part: Ints) -> Ints:
    """The nearest in the phrase on the language's usual side; else one on the other: "cylinder boom"."""
    step = -1 if stream.lexicon.language.head == "last" else 1
    found = np.where(stream.has(part - step, _ANY_QUALIFIER), part - step, 0)
    for role in (Role.WEAK_QUALIFIER, Role.QUALIFIER):
        places = np.concatenate([[0], stream.places(role), [0]])
        nearest = places[np.searchsorted(places[1:-1], part + (step > 0)) + (step > 0)]
        is_better = stream.phrase.take(nearest) == stream.phrase.take(part)
        is_better &= (nearest > 0) & ((role == Role.QUALIFIER) | ~stream.has(found, Role.QUALIFIER))
        found = np.where(is_better, nearest, found)
    return found


def _is_only_the_place(stream: Stream, part: Ints, action: Ints) -> Bools:
    """Tell where an unlisted noun, and not the listed part, is what the action was done to."""
    nouns, phrase = stream.places(Role.NOUN), stream.phrase.take(part)
    start, end = stream.phrase_starts.take(phrase), stream.phrase_starts.take(phrase + 1)
    if stream.lexicon.language.head == "last":
        heads = nouns[stream.has(nouns + 1, ENDS_PHRASE | Role.POSITION | Role.NUMBER | Role.NUMBER_WORD)]
        is_modifier = _any_between(nouns, part, end)
    else:
        heads = nouns[stream.has(nouns - 1, ENDS_PHRASE | Role.NUMBER)]
        is_modifier = _any_between(heads, start, part)
    is_nearer = _any_between(heads, np.minimum(part, action), np.maximum(part, action))
    is_before_link = stream.has(start, Role.LINK) & stream.has(start - 1, Role.NOUN)
    is_object = (action > part) & np.isin(stream.terms.take(action + 1), (NOUN, OTHER))
    return is_modifier | is_nearer | is_before_link | is_object


def _any_between(places: Ints, low: Ints, high: Ints) -> Bools:
    return np.searchsorted(places, high) > np.searchsorted(places, low)

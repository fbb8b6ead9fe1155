"""Finds each row's action and symptom, and leaves out those that are negated."""

import numpy as np

from wearout.transforms.core.arrays import Bools, Ints
from wearout.transforms.ingest.text.grammar.stream import Stream
from wearout.transforms.ingest.text.grammar.terms import ENDS_CLAUSE, Role, Size

_CANCELS = Role.NEGATION | Role.EXCLUSION
_VERB = Role.NOUN | Role.OTHER
_NEGATED_VERB_RANK = 1
"""That of a vague symptom."""


def find_actions(stream: Stream) -> Ints:
    """The place of each row's most thorough action; 0 for none."""
    at = stream.places(Role.ACTION)
    at = at[~_is_cancelled(stream, at, at - 1, Role.ACTION)]
    return stream.best(at, stream.lexicon.action_ranks.take(stream.terms.take(at)))


def find_symptoms(stream: Stream) -> Ints:
    """The place of each row's first symptom, a vague one last; 0 for none. "Won't open" is at its "won't"."""
    at = stream.places(Role.SYMPTOM)
    at = at[~_is_cancelled(stream, at, _before_fluids(stream, at), Role.SYMPTOM)]
    ranks = stream.lexicon.symptom_ranks.take(stream.terms.take(at))
    negations = _negated_verbs(stream)
    return stream.best(
        np.append(at, negations), np.append(ranks, np.full(len(negations), _NEGATED_VERB_RANK))
    )


def _is_cancelled(stream: Stream, at: Ints, before: Ints, role: Role) -> Bools:
    """A negation reaches on through a conjunction, as in "no leaks or cracks"."""
    is_cancelled = stream.has(before, _CANCELS) | stream.has(at + 1, Role.DENIAL)
    joined = np.flatnonzero(stream.has(at - 1, Role.CONJUNCTION) & stream.has(at - 2, role))
    is_cancelled[joined] |= stream.has(before[joined - 1], _CANCELS)
    return is_cancelled


def _before_fluids(stream: Stream, at: Ints) -> Ints:
    """The place before each, or before the fluid that goes with it, as in "no oil leak"."""
    return at - 1 - _is_fluid(stream, at - 1)


def _is_fluid(stream: Stream, at: Ints) -> Bools:
    return stream.lexicon.sizes.take(stream.terms.take(at)) >= Size.SYSTEMS


def _negated_verbs(stream: Stream) -> Ints:
    """Negations that say what does not work: "not cooling", "no signal", "läuft nicht"."""
    at = stream.places(Role.NEGATION)
    following = at + 1 + (_is_fluid(stream, at + 1) & stream.has(at + 2, Role.SYMPTOM))
    cancels = stream.has(following, Role.SYMPTOM | Role.ACTION | Role.NUMBER | Role.NUMBER_WORD)
    is_last = stream.has(following, ENDS_CLAUSE | Role.LINK)
    return at[np.where(is_last, stream.has(at - 1, _VERB), ~cancels)]

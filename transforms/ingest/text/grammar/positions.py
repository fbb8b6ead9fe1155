"""Finds which of several like parts each row is about."""

import numpy as np
import pandas as pd

from wearout.transforms.core.arrays import Ints
from wearout.transforms.ingest.text.grammar.lexicon import HIGHEST_NUMBER, Lexicon
from wearout.transforms.ingest.text.grammar.stream import Stream
from wearout.transforms.ingest.text.grammar.terms import SLOTS, Role


def find_positions(stream: Stream) -> Ints:
    """A code for each row, which `name_positions` spells out.

    A position holds for the whole row, so the turbo of "replace turbo, LH engine" is the left one.
    """
    names = stream.lexicon.position_names
    at = stream.places(Role.POSITION)
    row, terms = stream.row.take(at), stream.terms.take(at)
    codes = np.zeros(stream.rows, np.int64)
    for slot, name_of_term in zip(SLOTS, stream.lexicon.position_slots, strict=True):
        name = name_of_term.take(terms)
        rows, name = row[name > 0], name[name > 0]
        found = np.zeros(stream.rows, np.int64)
        found[rows] = name
        found[rows[found[rows] != name]] = names.index("both") if slot == "side" else 0
        codes = codes * len(names) + found
    return codes * (HIGHEST_NUMBER + 1) + _numbers(stream)


def name_positions(codes: Ints, lexicon: Lexicon) -> tuple[Ints, list[str]]:
    """Number the distinct codes, and name each: "left", "right rear", "left 3". A level stands only alone."""
    numbered, distinct = pd.factorize(codes)
    names, spelt = lexicon.position_names, []
    for code in distinct:
        *slots, number = np.unravel_index(code, [len(names)] * len(SLOTS) + [HIGHEST_NUMBER + 1])
        side, end, level = (names[slot] for slot in slots)
        spelt.append(" ".join(filter(None, (side, end, str(number or "")))) or level)
    return numbered, spelt


def _numbers(stream: Stream) -> Ints:
    """As in "no. 3 roller", "pump 3" and "P3"; but not "3 rollers" or "pump 3 times"."""
    lexicon = stream.lexicon
    at = np.flatnonzero((lexicon.numbers > 0).take(stream.terms))
    follows_part = stream.has(at - 1, Role.PART) & ~stream.has(at + 1, Role.NUMBER)
    is_brought_in = (stream.has(at - 1, Role.NUMBER_WORD) | follows_part) & ~stream.has(at + 1, Role.MEASURE)
    return lexicon.numbers.take(stream.terms.take(stream.best(at[is_brought_in | stream.has(at, Role.PART)])))

"""Finds names that may be one name mistyped. They are suggested, and never merged."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator

from wearout.transforms.ingest.vocabulary import words

_SHORTEST_WORD = 5
_CODE_IN_BRACKETS = re.compile(r"[(\[][\w-]*\d{4}[\w-]*[)\]]$")
_TOKEN = re.compile(r"\d+|\D+")


def similar_pairs(counts: dict[str, int]) -> list[tuple[str, str]]:
    """Pairs of a rarer name and the commoner one that it resembles.

    Two names are near if they differ only in punctuation, accents or leading zeros, or by one slip of the
    keys inside a longer word. A different digit or last letter is no slip: that is how plants number things.
    """
    by_form: dict[tuple[str, ...], list[str]] = defaultdict(list)
    for name in counts:
        for form in set(_forms(name)):
            by_form[form].append(name)
    pairs: dict[str, str] = {}
    for names in by_form.values():
        if 1 < len(names) <= 3:
            commonest, *rarer = sorted(names, key=lambda name: (-counts[name], name))
            pairs |= {
                name: min(commonest, pairs.get(name, commonest), key=lambda each: (-counts[each], each))
                for name in rarer
            }
    for bare, coded in with_bracketed_code(counts).items():
        commonest, other = sorted((bare, coded), key=lambda name: (-counts[name], name))
        pairs.setdefault(other, commonest)
    return sorted(pairs.items())


def with_bracketed_code(names: Iterable[str]) -> dict[str, str]:
    """Map "Press 1" to "Press 1 (100245)", where that is its only spelling with a code."""
    coded, bare = defaultdict(list), []
    for name in names:
        if found := _CODE_IN_BRACKETS.search(name):
            coded[words(name[: found.start()])].append(name)
        else:
            bare.append(name)
    return {name: same[0] for name in bare if len(same := coded.get(words(name), [])) == 1} if coded else {}


def _forms(name: str) -> Iterator[tuple[str, ...]]:
    """The bare name, and the name with each letter dropped. A slip leaves two names with a form in common."""
    tokens = [token.lstrip("0") or "0" for word in words(name) for token in _TOKEN.findall(word)]
    if not tokens or len(name) > 60:
        return
    yield tuple(tokens)
    for at, token in enumerate(tokens):
        if token.isalpha() and len(token) >= _SHORTEST_WORD:
            for drop in range(1, len(token) - 1):
                yield (*tokens[:at], token[:drop] + token[drop + 1 :], *tokens[at + 1 :])
            if token.endswith("s"):
                yield (*tokens[:at], token[:-1], *tokens[at + 1 :])

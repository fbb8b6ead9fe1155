"""Finds the listed words behind a word as it was typed: inflected, run together with others, or misspelt."""

import re
from functools import cached_property, lru_cache

from wearout.transforms.ingest.text.grammar.lexicon import FILLER, NOUN, OTHER, Lexicon, stems
from wearout.transforms.ingest.text.grammar.terms import Role

Words = tuple[int, ...]

_NAMING = Role.PART | Role.QUALIFIER | Role.WEAK_QUALIFIER
_CONTENT = _NAMING | Role.SYMPTOM | Role.ACTION | Role.NOUN
_NUMBERED = re.compile(r"([a-z]*)0?([1-9]\d?)")
_VOWELS = frozenset("aeiouy")
_LINKING = ("", "s", "n", "en", "e")
"""What may stand between the halves of a German compound."""
_SHORTEST_NOUN = 4
_LONGEST_WORD = 40


class Speller:
    def __init__(self, lexicon: Lexicon) -> None:
        self._ids, self._terms, self._language = lexicon.word_ids, lexicon.terms, lexicon.language

    def read(self, word: str) -> Words:
        """Give the numbers of one or more of the lexicon's words."""
        if word in self._ids:
            return (self._ids[word],)
        if not word.isalpha() or len(word) > _LONGEST_WORD:
            return self._numbered(word) or (FILLER,)
        if known := self._known(word):
            return (known,)
        return (
            self._compound(word) or self._misspelt(word) or self._half_known(word) or (self._unknown(word),)
        )

    def _known(self, word: str) -> int:
        found = (self._ids.get(form, 0) for form in (word, *stems(word, self._language.endings)))
        return next(filter(None, found), 0)

    def _has(self, word: int, roles: Role) -> bool:
        return bool(word and self._terms[word].roles & roles.value)

    def _numbered(self, word: str) -> Words:
        """Such as "03", "no3" and "pump2". Any other word with a digit is a code."""
        if not (found := _NUMBERED.fullmatch(word)):
            return ()
        if not found[1]:
            return (self._ids[found[2]],)
        first = self._ids.get(found[1], 0)
        return (first, self._ids[found[2]]) if self._has(first, Role.NUMBER_WORD | Role.PART) else ()

    def _compound(self, word: str) -> Words:
        """Listed words run together: "fuelpump", "Pumpenlagerschaden"."""
        shortest, roles = (2, _CONTENT) if self._language.joins_words else (3, Role.PART | Role.SYMPTOM)
        for cut in range(shortest, len(word) - shortest + 1):
            last = self._known(word[cut:])
            if self._has(last, roles) and (first := self._first_half(word[:cut])):
                return (*first, last)
        return ()

    def _first_half(self, text: str) -> Words:
        if not self._language.joins_words:
            return (self._ids[text],) if self._has(self._ids.get(text, 0), _NAMING) else ()
        for form in (*(text.removesuffix(link) for link in _LINKING), f"{text}e"):
            if self._has(self._ids.get(form, 0), _CONTENT | Role.OTHER | Role.POSITION):
                return (self._ids[form],)
        return self._compound(text)

    def _half_known(self, word: str) -> Words:
        """Where compounds are the rule, an unlisted half does not hide the other."""
        if not self._language.joins_words:
            return ()
        for cut in range(3, len(word) - 4):
            if self._has(last := self._known(word[cut:]), _CONTENT):
                return (*(self._half_known(word[:cut]) or (NOUN,)), last)
        for cut in range(len(word) - 4, 4, -1):
            if (first := self._first_half(word[:cut])) and self._has(first[-1], Role.PART):
                return (*first, NOUN)
        return ()

    def _misspelt(self, word: str) -> Words:
        """One slip from a listed word, unless another word with another meaning is as near."""
        for typed in (word, *stems(word, self._language.endings)):
            keys = {typed, *_deletions(typed)}
            near = {
                each for key in keys for each in self._by_deletion.get(key, ()) if self._is_slip(typed, each)
            }
            terms = [self._terms[self._ids[each]] for each in near]
            if len({(term.part, term.symptom, term.action) for term in terms}) == 1:
                return (self._ids[min(near)],)
        return ()

    def _is_slip(self, typed: str, listed: str) -> bool:
        ending = max((len(each) for each in self._language.verb_endings if listed.endswith(each)), default=0)
        return is_slip(typed, listed, len(listed) - ending)

    @cached_property
    def _by_deletion(self) -> dict[str, list[str]]:
        """Two words are one slip apart only if leaving out at most one letter of each makes them equal."""
        index: dict[str, list[str]] = {}
        for word, number in self._ids.items():
            if len(word) >= 4 and self._has(number, _CONTENT):
                for key in {word, *_deletions(word)}:
                    index.setdefault(key, []).append(word)
        return index

    def _unknown(self, word: str) -> int:
        if len(word) < 3:
            return FILLER
        is_noun = len(word) >= _SHORTEST_NOUN and not word.endswith(self._language.verb_endings)
        return NOUN if is_noun else OTHER


@lru_cache(maxsize=16)
def speller_of(lexicon: Lexicon) -> Speller:
    """Its index of slips is built once."""
    return Speller(lexicon)


def is_slip(typed: str, listed: str, stem: int) -> bool:
    """Tell whether one slip turns `listed`, which has `stem` letters before any ending, into `typed`.

    The shorter the stem, the fewer slips pass: "filler" is no "filter", nor "charging" "changing".
    """
    at = next((at for at, pair in enumerate(zip(typed, listed, strict=False)) if pair[0] != pair[1]), None)
    at = min(len(typed), len(listed)) if at is None else at
    if len(typed) == len(listed):
        if typed[at + 1 :] == listed[at + 1 :]:
            are_vowels = {typed[at : at + 1], listed[at : at + 1]} <= _VOWELS
            return 1 < at < len(listed) - 1 and stem >= (6 if are_vowels else 8)
        is_swap = typed[at : at + 2] == listed[at : at + 2][::-1] and typed[at + 2 :] == listed[at + 2 :]
        return is_swap and at > 0 and len(listed) >= 5
    longer, shorter = sorted((typed, listed), key=len, reverse=True)
    if longer[at + 1 :] != shorter[at:]:
        return False
    if at > 0 and longer[at] == longer[at - 1]:  # A letter is doubled, or is not.
        return len(listed) >= 5
    if at == len(shorter):  # Cut short, as by a field's length; but "reduce" is no "reducer".
        return longer == listed and len(listed) >= 7 and listed[-1] not in "rd"
    return stem >= 7 if at < 2 else len(listed) >= (6 if stem == len(listed) else 7)


def _deletions(word: str) -> list[str]:
    return [word[:at] + word[at + 1 :] for at in range(len(word))]

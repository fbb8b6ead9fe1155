"""What the words of a cell say about the kind of its row. docs/vocabulary.md explains the meanings."""

import re
from functools import cache, lru_cache
from itertools import pairwise

from wearout.transforms.ingest import vocabulary
from wearout.transforms.ingest.columns.headers import EXACT, FLAG_ROLES
from wearout.transforms.ingest.layout.grid import Field
from wearout.transforms.ingest.vocabulary import Phrase
from wearout.transforms.settings.names import plain

MEANINGS = (
    "failure",
    "symptom",
    "replacement",
    "idle",
    "delay",
    "unplanned",
    "adjustment",
    "planned",
    "work",
    "equipment",
    "maintenance",
    "ignore",
    "production",
    "stop",
    "other",
)
"""Where two phrases of a cell are equally long, the meaning that is first here wins."""

FAULTS = frozenset({"failure", "symptom", "equipment"})
NO_FAULTS = frozenset(
    {"replacement", "idle", "delay", "adjustment", "planned", "work", "ignore", "production"}
)


@lru_cache(maxsize=1 << 14)
def meaning_of(text: str) -> str | None:
    """The longest phrase decides, so "not planned" is no planned work."""
    words = tuple(vocabulary.singular(word, _first_words()) for word in vocabulary.words(text[:300]))
    if whole := _whole_cells().get(words):
        return whole
    found = _phrases_in(words)
    if not found:
        return "equipment" if names_a_part(text) else None
    best = min(found, key=lambda phrase: (-len(phrase), MEANINGS.index(found[phrase])))
    # "Planned repair" is planned, where "PM breakdown" is not.
    if (
        found[best] in FAULTS
        and len(best) == 1
        and "pm" not in words
        and _says_planned(words if len(words) == 2 else words[:1])
    ):
        return "planned"
    if (
        found[best] == "unplanned"
        and len(specific := set(found.values()) & (FAULTS | {"maintenance", "delay"})) == 1
    ):
        return "delay" if "delay" in specific else "failure"
    return "failure" if found[best] == "stop" and names_a_part(text) else found[best]


@lru_cache(maxsize=1 << 14)
def meaning_of_prose(text: str) -> str | None:
    """Free text must be plainer: a part or a fault outweighs one word such as "material" or "cleaning"."""
    words = vocabulary.words(text[:300])
    found = _phrases_in(words)
    is_timed = any(word == "pm" and before.isdigit() for before, word in pairwise(words))
    meaning = meaning_of(text)
    if meaning in ("planned", "replacement"):
        return meaning if _says_planned(words) and not is_timed else None
    if meaning in ("delay", "idle"):
        is_phrase = any(len(phrase) > 1 for phrase in found if found[phrase] == meaning)
        return meaning if is_phrase or (len(words) <= 4 and not names_a_part(text)) else None
    return meaning if meaning in FAULTS else None


def is_opaque(code: str) -> bool:
    """Tell whether the code is no word, so that only a convention gives its meaning: PM02, M2."""
    return len(code) <= 5 and any(map(str.isdigit, code))


@lru_cache(maxsize=1 << 14)
def names_a_part(text: str) -> bool:
    return bool(vocabulary.longest_in(vocabulary.words(text[:300]), vocabulary.phrases("parts")))


def names_a_project(text: str) -> bool:
    words = tuple(vocabulary.singular(word, _first_words()) for word in vocabulary.words(text[:300]))
    return bool(vocabulary.longest_in(words, vocabulary.phrases("projects")))


def names_a_fault(text: str) -> bool:
    return bool({"failure", "symptom"} & {*_phrases_in(vocabulary.words(text[:300])).values()})


def says_cancelled(text: str) -> bool:
    words = vocabulary.words(text)
    if words == ("can",):  # Maximo's code, which inside a longer text is a common word.
        return True
    cancelled = vocabulary.phrases("cancelled") - {("can",)}
    return len(words) <= 10 and bool(vocabulary.longest_in(words, cancelled))


def is_zero(text: str) -> bool:
    return "0" in text and not re.search("[1-9]", text)


def says_not_stopped(text: str) -> bool:
    return bool(vocabulary.longest_in(vocabulary.words(text[:60]), vocabulary.phrases("not_stopped")))


def flag_role(field: Field) -> str | None:
    """Tell which of `FLAG_ROLES` a column of yes and no has."""
    header = field.header
    if not field.profile.texts or not field.profile.is_yes_or_no:
        return None
    best = max(FLAG_ROLES, key=header.score)
    if header.score(best) >= (EXACT if field.profile.is_number else 50):
        return best
    return (
        "planned_flag"
        if len(header.core) == 1 and meaning_of(header.text) in ("planned", "maintenance")
        else None
    )


def answer_of(text: str, field: Field) -> bool | None:
    """Read a cell of a flag. A blank is a no, unless the column spells out its noes. So is no downtime."""
    if field.profile.is_duration and not field.profile.is_yes_or_no:
        return False if is_zero(text) else None
    if plain(text) in vocabulary.texts("yes"):
        return True
    if plain(text) in vocabulary.texts("no") or says_not_stopped(text):
        return False
    if field.profile.texts and not field.profile.is_yes_or_no:
        return None
    return False if not text and not field.profile.share_in(vocabulary.texts("no")) else None


def _says_planned(words: Phrase) -> bool:
    return bool(vocabulary.longest_in(words, _planned_words()))


def _phrases_in(words: Phrase) -> dict[Phrase, str]:
    known = _phrases()
    spans = (
        words[at : at + size]
        for at in range(len(words))
        if words[at] in _first_words()
        for size in range(1, 6)
    )
    return {span: known[span] for span in spans if span in known}


@cache
def _whole_cells() -> dict[Phrase, str]:
    return {
        phrase: meaning for meaning in reversed(MEANINGS) for phrase in vocabulary.phrases("codes", meaning)
    }


@cache
def _phrases() -> dict[Phrase, str]:
    """A phrase that is listed under a meaning keeps it, though some language has it as a symptom."""
    listed = {
        phrase: meaning
        for meaning in reversed(MEANINGS)
        for phrase in vocabulary.phrases("kind_words", meaning)
    }
    projects = dict.fromkeys(vocabulary.phrases("projects"), "planned")
    return dict.fromkeys(vocabulary.phrases("symptoms"), "symptom") | projects | listed


@cache
def _planned_words() -> frozenset[Phrase]:
    return frozenset(vocabulary.header_tiers("planned_flag"))


@cache
def _first_words() -> frozenset[str]:
    return frozenset(phrase[0] for phrase in _phrases())

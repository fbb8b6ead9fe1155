"""Compiles a language's vocabulary and a source's own words into terms, and arrays that describe them."""

import re
from collections.abc import Callable, Iterator
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from wearout.transforms.core.arrays import Ints
from wearout.transforms.ingest.text.grammar.language import Language, load_language
from wearout.transforms.ingest.text.grammar.terms import GRAMMAR_ROLES, SLOTS, Role, Size, Term
from wearout.transforms.ingest.text.tokens import NUMBER_SIGN, PAUSE, tokenize
from wearout.transforms.ingest.values.shapes import to_cells
from wearout.transforms.ingest.vocabulary import Phrase, Rules
from wearout.transforms.settings.names import name_key
from wearout.transforms.settings.source import Source
from wearout.transforms.tables.codes import WorkAction

START, FILLER, NOUN, OTHER = range(4)
"""The words, and terms, that stand for no text in particular. Term 0 also serves for "none"."""

HIGHEST_NUMBER = 99

_TAG = re.compile(r"\b[a-z](\d\d?)\b")
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})

Listed = tuple[tuple[str, tuple[str, ...]], ...]


class OwnWords(NamedTuple):
    """A source's words, in a form that can be a key."""

    components: Listed = ()
    modes: Listed = ()
    actions: Listed = ()
    positions: Listed = ()
    ignored: tuple[str, ...] = ()

    @classmethod
    def of(cls, source: Source) -> "OwnWords":
        tables = (source.components, source.modes, source.actions, source.positions)
        components, modes, actions, positions = (tuple(table.items()) for table in tables)
        replacing = ((WorkAction.REPLACE.value, source.replacement_words),) * bool(source.replacement_words)
        if (
            not source.languages
        ):  # The word rules code its rows, and "overhaul" there renews but is no change.
            components, modes, replacing = (), (), ()
        return cls(components, modes, replacing + actions, positions, source.ignored_words)


class Lexicon:
    """Words and terms share their numbers: term `n` is word `n` alone. The longer phrases follow."""

    def __init__(self, language: Language, by_phrase: dict[Phrase, Term]) -> None:
        self.language = language
        in_parts = {word for phrase, term in by_phrase.items() if term.part for word in phrase}
        words = dict.fromkeys(word for phrase in by_phrase for word in phrase)
        longer = [phrase for phrase in by_phrase if len(phrase) > 1]
        self.terms = [
            *(Term("", role) for role in (Role.START, Role.FILLER, Role.NOUN, Role.OTHER)),
            *(by_phrase.get((word,)) or _unlisted(word, word in in_parts) for word in words),
            *(by_phrase[phrase] for phrase in longer),
        ]
        self.word_ids = {word: at for at, word in enumerate(words, start=OTHER + 1)}
        self.word_count = OTHER + 1 + len(words)
        self.phrase_ids = {
            tuple(self.word_ids[word] for word in phrase): at
            for at, phrase in enumerate(longer, start=self.word_count)
        }

    @cached_property
    def roles(self) -> Ints:
        return self._column(lambda term: term.roles).astype(np.int32)

    @cached_property
    def sizes(self) -> Ints:
        return self._column(lambda term: term.size)

    @cached_property
    def numbers(self) -> Ints:
        return self._column(lambda term: term.number)

    @cached_property
    def symptom_ranks(self) -> Ints:
        return self._column(lambda term: term.is_vague)

    @cached_property
    def action_ranks(self) -> Ints:
        """Lower for the more thorough action: who checks and replaces has replaced."""
        ranks = {action.value: rank for rank, action in enumerate(ACTIONS_BY_RANK)}
        return self._column(lambda term: ranks.get(term.action, len(ranks)))

    @cached_property
    def position_names(self) -> list[str]:
        """With "" first."""
        return ["", *sorted({"both", *(name for term in self.terms for name in term.positions.values())})]

    @cached_property
    def position_slots(self) -> list[Ints]:
        """For each slot, each term's place in `position_names`."""
        places = {name: at for at, name in enumerate(self.position_names)}
        return [np.array([places[term.positions.get(slot, "")] for term in self.terms]) for slot in SLOTS]

    @cached_property
    def tree(self) -> tuple[Ints, Ints]:
        """For the longer phrases: the node that each word leads to from each node, and each node's term."""
        prefixes = (phrase[:size] for phrase in self.phrase_ids for size in range(len(phrase) + 1))
        nodes = {prefix: at for at, prefix in enumerate(dict.fromkeys(prefixes))}
        children = np.zeros((len(nodes), self.word_count), np.min_scalar_type(len(nodes)))
        for prefix, node in list(nodes.items())[1:]:
            children[nodes[prefix[:-1]], prefix[-1]] = node
        return children, np.array([self.phrase_ids.get(prefix, 0) for prefix in nodes])

    def _column(self, value: Callable[[Term], int]) -> Ints:
        return np.array([value(term) for term in self.terms], np.int64)


ACTIONS_BY_RANK = (
    WorkAction.REPLACE,
    WorkAction.REPAIR,
    WorkAction.ADJUST,
    WorkAction.SERVICE,
    WorkAction.INSPECT,
)


@lru_cache(maxsize=16)
def build_lexicon(code: str, own: OwnWords) -> Lexicon:
    """The source's words beat the language's, and those beat the ones that it borrows."""
    language = load_language(code)
    by_phrase = _marks_and_numbers()
    borrowed = _merge(_entries(load_language(language.borrows), own)) if language.borrows else {}
    by_phrase |= borrowed | _merge(_entries(language, own))
    for phrase in borrowed:
        by_phrase[phrase].roles |= Role.BORROWED
    by_phrase |= _merge(_own_entries(own, by_phrase))
    return Lexicon(language, _with_singulars(by_phrase, language))


def phrases_of(texts: list[str]) -> list[Phrase]:
    """Split listed texts just as descriptions are split."""
    tokens = tokenize(to_cells(texts))
    words = tokens.distinct.take(tokens.words).to_pylist()
    return [tuple(filter(None, words[start:end])) for start, end in pairwise(tokens.edges.tolist())]


def stems(word: str, endings: tuple[str, ...]) -> Iterator[str]:
    """An ending such as "ies>y" says what takes its place."""
    for ending in endings:
        old, _, new = ending.partition(">")
        if word.endswith(old) and len(word) - len(old) >= 2:
            yield word.removesuffix(old) + new


def _unlisted(word: str, is_in_part: bool) -> Term:
    """A word that the vocabulary has only inside phrases."""
    return Term(word, Role.FILLER if len(word) < 3 else Role.NOUN if is_in_part else Role.OTHER)


def _marks_and_numbers() -> dict[Phrase, Term]:
    numbers: dict[Phrase, Term] = {
        (str(n),): Term(str(n), Role.NUMBER, number=n) for n in range(1, HIGHEST_NUMBER + 1)
    }
    return {
        (PAUSE,): Term(PAUSE, Role.BREAK | Role.JOINS),
        (NUMBER_SIGN,): Term(NUMBER_SIGN, Role.NUMBER_WORD),
    } | numbers


def _entries(language: Language, own: OwnWords) -> Iterator[Term]:
    """A term for each meaning of each text. A name that the source gives no words is left out."""

    def texts(rules: Rules, settings: Listed = (), is_name_a_word: bool = True) -> Iterator[tuple[str, str]]:
        dropped = {name_key(name) for name, words in settings if not words}
        for name, listed in rules.items():
            if name_key(name) not in dropped:
                for text in (*([name] if is_name_a_word else []), *listed):
                    yield name, text
                    if not text.isascii() and (spelt_out := text.lower().translate(_UMLAUTS)).isascii():
                        yield name, spelt_out

    is_english = language.code == "en"
    for key, text in texts(language.grammar, is_name_a_word=False):
        yield Term(text, GRAMMAR_ROLES[key])
    for name, text in texts(language.actions, own.actions, is_english):
        renews = name == WorkAction.REPLACE or text in language.renewing
        yield Term(text, Role.ACTION | (Role.RENEWS if renews else 0), action=name)
    for slot, rules in language.positions.items():
        for name, text in texts(rules, own.positions, is_english):
            yield Term(text, Role.POSITION, positions={slot: name})
    for name, text in texts(language.qualifiers, is_name_a_word=is_english):
        yield Term(
            text, Role.WEAK_QUALIFIER if name in language.weak_qualifiers else Role.QUALIFIER, qualifier=name
        )
    for group, rules in language.symptoms.items():
        for name, text in texts(rules, own.modes):
            yield Term(text, Role.SYMPTOM, symptom=name, is_vague=group == "vague")
    for group, rules in language.parts.items():
        for name, text in texts(rules, own.components):
            roles = Role.PART | (Role.TAKES_QUALIFIER if name in language.qualified else 0)
            yield Term(text, roles, part=name, size=Size[group.upper()])


def _own_entries(own: OwnWords, built_in: dict[Phrase, Term]) -> Iterator[Term]:
    """A part is as large as the built-in one that its name or words name, and still qualifies others."""
    slots = {name: slot for term in built_in.values() for slot, name in term.positions.items()}
    yield from (Term(text, Role.FILLER) for text in own.ignored)
    for name, texts in own.components:
        named, *phrases = phrases_of([name, *texts])
        alike = (built_in.get(each) for each in (named, *phrases, named[-1:], named[:1]))
        size = next((term.size for term in alike if term and term.part), Size.UNITS)
        for text, phrase in zip(texts, phrases, strict=True):
            before, tag = built_in.get(phrase, Term("")), _TAG.search(text.lower())
            roles = Role.PART | before.roles & (Role.QUALIFIER | Role.WEAK_QUALIFIER)
            yield Term(text, roles, name, size, before.qualifier, number=int(tag[1]) if tag else 0)
    for name, texts in own.modes:
        yield from (Term(text, Role.SYMPTOM, symptom=name) for text in texts)
    for name, texts in own.actions:
        roles = Role.ACTION | (Role.RENEWS if name == WorkAction.REPLACE else 0)
        yield from (Term(text, roles, action=name) for text in texts)
    for name, texts in own.positions:
        yield from (Term(text, Role.POSITION, positions={slots.get(name, "end"): name}) for text in texts)


def _merge(entries: Iterator[Term]) -> dict[Phrase, Term]:
    """Join the meanings of each phrase. Of two meanings of one sort, the first stands."""
    listed = list(entries)
    merged: dict[Phrase, Term] = {}
    for phrase, new in zip(phrases_of([each.text for each in listed]), listed, strict=True):
        old = merged.setdefault(phrase, new)
        if old is new:
            continue
        if new.part and not old.part:
            old.part, old.size, old.number = new.part, new.size, new.number
        if new.symptom and not old.symptom:
            old.symptom, old.is_vague = new.symptom, new.is_vague
        old.qualifier, old.action = old.qualifier or new.qualifier, old.action or new.action
        old.positions = new.positions | old.positions
        old.roles |= new.roles
    merged.pop((), None)
    return merged


def _with_singulars(by_phrase: dict[Phrase, Term], language: Language) -> dict[Phrase, Term]:
    """A plural inside a phrase, as in "both sides", must not hide the meaning that its singular has alone."""
    inherited = {
        (word,): by_phrase[stem,]
        for phrase in by_phrase
        if len(phrase) > 1
        for word in phrase
        if (word,) not in by_phrase and len(word) > 3
        for stem in stems(word, language.endings)
        if (stem,) in by_phrase
    }
    return by_phrase | inherited

"""A log's descriptions in, word rules for its settings out."""

from dataclasses import dataclass

import pandas as pd

from wearout.transforms.ingest import vocabulary
from wearout.transforms.ingest.rows.log import Log
from wearout.transforms.ingest.text.word_rules import Descriptions
from wearout.transforms.ingest.values.shapes import cells_of
from wearout.transforms.ingest.vocabulary import Language, Rules
from wearout.transforms.settings.names import name_key

_SECOND_LANGUAGE_SHARE = 0.05
_OWN_WORDS = 15


@dataclass(frozen=True)
class Proposal:
    name: str
    words: tuple[str, ...]
    rows: int
    example: str


@dataclass(frozen=True)
class Proposals:
    components: list[Proposal]
    modes: list[Proposal]
    own_words: list[Proposal]
    """The commonest words of the rows that no part matches. Only a person can tell which are parts."""
    replacement_words: tuple[str, ...]


def propose_rules(log: Log) -> Proposals:
    """Rules from the built-in vocabulary that match this log, for what no column says."""
    rows = log.rows
    texts = rows["description"][(rows["description"] != "") & (rows["kind"] != "ignore")]
    mapping, descriptions = log.mapping, Descriptions(cells_of(texts))
    languages = _languages_of(descriptions)
    parts = {} if mapping["component"] else _merge([language.parts for language in languages])
    symptoms = {} if mapping["mode"] else _merge([language.symptoms for language in languages])
    uncoded = texts[_matched(parts, descriptions).isna()] if not mapping["component"] else texts[:0]
    replacing = tuple(dict.fromkeys(word for language in languages for word in language.replacing))
    is_planned_work_described = (rows["kind"][texts.index] == "planned").any()
    return Proposals(
        components=_that_match(parts, descriptions, texts),
        modes=_that_match(symptoms, descriptions, texts),
        own_words=_own_words(uncoded),
        replacement_words=replacing if is_planned_work_described else (),
    )


def _matched(rules: Rules, descriptions: Descriptions) -> pd.api.extensions.ExtensionArray:
    """The name of each row's rule; null for none."""
    listed, winner = descriptions.match(rules)
    return pd.array([*(rule.name for rule in listed), None], "str").take(winner)


def _languages_of(descriptions: Descriptions) -> list[Language]:
    """The language whose words are commonest, and any other whose own words are not rare.

    Taking all would misread: "corrente" is a chain in Portuguese, and "rem" a brake in Indonesian.
    """
    counts = descriptions.word_counts
    known = {
        language.name: {
            word
            for texts in (*language.parts.values(), *language.symptoms.values(), language.replacing)
            for text in texts
            if len(phrase := vocabulary.words(text)) == 1
            for word in phrase
        }
        for language in vocabulary.languages()
    }

    def hits(words: set[str]) -> int:
        return int(counts[counts.index.isin(words)].sum())

    first, *others = sorted(
        vocabulary.languages(), key=lambda each: (-hits(known[each.name]), each.name != "en")
    )
    least = max(1.0, _SECOND_LANGUAGE_SHARE * hits(known[first.name]))
    return [first, *(each for each in others if hits(known[each.name] - known[first.name]) >= least)]


def _merge(rule_sets: list[Rules]) -> Rules:
    """Interleaved, so that small parts stay ahead of assemblies across languages."""
    placed = [
        (at / len(rules), name, texts)
        for rules in rule_sets
        for at, (name, texts) in enumerate(rules.items())
    ]
    names = {name_key(name): name for _, name, _ in reversed(placed)}
    merged: Rules = {}
    for _, name, texts in sorted(placed, key=lambda rule: rule[0]):
        name = names[name_key(name)]
        merged[name] = tuple(dict.fromkeys(merged.get(name, ()) + texts))
    return merged


def _that_match(rules: Rules, descriptions: Descriptions, texts: pd.Series) -> list[Proposal]:
    found = texts.groupby(_matched(rules, descriptions)).agg(["size", "min"])
    return [
        Proposal(name, words, int(found.at[name, "size"]), found.at[name, "min"])
        for name, words in rules.items()
        if name in found.index
    ]


def _own_words(texts: pd.Series) -> list[Proposal]:
    descriptions = Descriptions(cells_of(texts))
    dull = {
        word
        for key in ("common", "fillers", "replacing")
        for phrase in vocabulary.phrases(key)
        for word in phrase
    }
    dull |= {
        word
        for each in vocabulary.languages()
        for rule in each.symptoms.values()
        for text in rule
        for word in vocabulary.words(text)
    }
    counts = descriptions.word_counts
    common = [
        word for word in counts[counts >= 3].index if len(word) > 2 and word.isalpha() and word not in dull
    ]
    return _that_match({word: (word,) for word in common[:_OWN_WORDS]}, descriptions, texts)

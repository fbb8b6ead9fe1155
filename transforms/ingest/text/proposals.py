"""A log's descriptions in; its languages, and the parts that the vocabulary lacks, out.

`init` writes these into the settings, once. So a part keeps its name, whatever later rows say.
"""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pandas as pd

from wearout.transforms.ingest import vocabulary
from wearout.transforms.ingest.notes import Guess
from wearout.transforms.ingest.rows.log import Log
from wearout.transforms.ingest.text.grammar.language import language_codes, load_language
from wearout.transforms.ingest.text.grammar.lexicon import (
    NOUN,
    Lexicon,
    OwnWords,
    build_lexicon,
    phrases_of,
    stems,
)
from wearout.transforms.ingest.text.grammar.reader import choose_languages, describe
from wearout.transforms.ingest.text.grammar.spelling import speller_of
from wearout.transforms.ingest.text.grammar.terms import Role
from wearout.transforms.ingest.text.tokens import tokenize
from wearout.transforms.ingest.values.shapes import to_cells
from wearout.transforms.settings.names import plain

_MOST_ROWS, _MOST_TEXTS = 50_000, 5000
_LONGEST_TEXT = 300
_SECOND_LANGUAGE_SHARE = 0.1
_LEAST_ROWS, _LEAST_SHARE = 3, 0.001
"""A part is learnt from this many rows, or this share of a long log. Rarer ones would be items of one row."""
_LEAST_OBJECT_SHARE = 0.4
"""Of the rows that have the word. The name of a firm or a person is seldom what is broken or replaced."""
_MOST_PARTS = 25
_TAG = re.compile(r"[a-z]\d")


@dataclass(frozen=True)
class Proposal:
    name: str
    words: tuple[str, ...]
    rows: int
    example: str


@dataclass(frozen=True)
class Proposals:
    languages: tuple[str, ...]
    components: list[Proposal]


def propose_rules(log: Log | None, guesses: Sequence[Guess] = ()) -> Proposals | None:
    """None for a log with no descriptions in a known language. One not yet read gets every language."""
    if log is None:
        is_described = any(guess.key == "columns.description" for guess in guesses)
        return Proposals(language_codes(), []) if is_described else None
    if not log.mapping["description"] or _is_in_another_language(sample := _sample([log])):
        return None
    languages = _languages_of(sample)
    return Proposals(languages, propose_parts([log], languages, OwnWords()))


def propose_parts(logs: list[Log], languages: tuple[str, ...], own: OwnWords) -> list[Proposal]:
    """The commonest parts that neither the vocabulary nor `own` has, unless a column names the parts."""
    if any(log.mapping["component"] for log in logs) or (sample := _sample(logs)).empty:
        return []
    sample = _read(sample, languages, own).assign(words=phrases_of(list(sample["text"])))
    lexicon, nouns = build_lexicon(languages[0], own), _unlisted_nouns(sample, languages, own)
    found = [
        *_numbered_tags(sample, lexicon),
        *_new_qualifiers(sample, nouns, lexicon),
        *_new_parts(sample, nouns, languages, own),
    ]
    least = max(_LEAST_ROWS, _LEAST_SHARE * sample["rows"].sum())
    commonest = sorted(
        (each for each in found if each.rows >= least), key=lambda each: (-each.rows, each.name)
    )
    return list({each.name: each for each in commonest[:_MOST_PARTS]}.values())


def _sample(logs: list[Log]) -> pd.DataFrame:
    """Distinct texts, each with its number of `rows`."""
    rows = pd.concat([log.rows[["description", "kind"]] for log in logs], ignore_index=True)
    texts = rows["description"][(rows["description"] != "") & (rows["kind"] != "ignore")]
    counts = (
        texts.sample(min(len(texts), _MOST_ROWS), random_state=0)
        .str[:_LONGEST_TEXT]
        .value_counts()
        .sort_index()
    )
    counts = counts.sample(min(len(counts), _MOST_TEXTS), random_state=0).sort_index()
    return pd.DataFrame({"text": counts.index, "rows": counts.to_numpy()})


def _is_in_another_language(sample: pd.DataFrame) -> bool:
    """Tell whether the texts are rather French, say, whose "air" and "pin" would pass for English parts."""
    texts = [{word for word in vocabulary.words(text) if len(word) > 3} for text in sample["text"]]
    counts = {
        code: sum(not known.isdisjoint(words) for words in texts)
        for code, known in vocabulary.fault_words().items()
    }
    best_read = max(counts[code] for code in language_codes())
    return max(counts.values()) > max(1.5 * best_read, _LEAST_ROWS)


def _languages_of(sample: pd.DataFrame) -> tuple[str, ...]:
    """The language that most texts are in, and any other that a tenth of them are plainly in."""
    tokens, codes = tokenize(to_cells(list(sample["text"]))), language_codes()
    lexicons = [build_lexicon(code, OwnWords()) for code in codes]
    chosen = choose_languages(tokens, lexicons)
    # A text that suits two languages equally speaks for neither, unless one only borrows the other's words.
    chosen_backwards = len(codes) - 1 - choose_languages(tokens, lexicons[::-1])
    lenders = np.array([codes.index(each.language.borrows or each.language.code) for each in lexicons])
    is_plain = (chosen == chosen_backwards) | (chosen == lenders[chosen_backwards])
    is_plain &= (chosen > 0) | np.array(_has_listed_word(sample, lexicons[0]), bool)
    counts = np.bincount(chosen[is_plain], minlength=len(codes))
    first, *others = np.argsort(-counts, kind="stable")
    least = max(2, _SECOND_LANGUAGE_SHARE * counts.sum())
    return (codes[first], *(codes[at] for at in others if counts[at] >= least))


def _has_listed_word(sample: pd.DataFrame, lexicon: Lexicon) -> list[bool]:
    return [
        any(word.isalpha() and word in lexicon.word_ids for word in words)
        for words in phrases_of(list(sample["text"]))
    ]


def _read(sample: pd.DataFrame, languages: tuple[str, ...], own: OwnWords) -> pd.DataFrame:
    described = describe(tokenize(to_cells(list(sample["text"]))), languages, own)
    return sample.assign(
        part=described.part.names(),
        position=described.position.names(),
        is_piece=described.is_piece,
        is_object=described.is_object,
    )


def _unlisted_nouns(sample: pd.DataFrame, languages: tuple[str, ...], own: OwnWords) -> Counter[str]:
    """With the number of rows that have each."""
    counts: Counter[str] = Counter()
    for words, rows in zip(sample["words"], sample["rows"], strict=True):
        counts.update(dict.fromkeys(words, rows))
    spellers = [speller_of(build_lexicon(code, own)) for code in languages]
    return Counter(
        {word: rows for word, rows in counts.items() if all(each.read(word) == (NOUN,) for each in spellers)}
    )


def _new_parts(
    sample: pd.DataFrame, nouns: Counter[str], languages: tuple[str, ...], own: OwnWords
) -> list[Proposal]:
    """Try every unlisted noun as a part, and keep those that are then what rows with no part are about."""
    endings = load_language(languages[0]).endings
    forms: dict[str, list[str]] = {}
    for word in sorted(nouns):
        forms.setdefault(next((stem for stem in stems(word, endings) if stem in nouns), word), []).append(
            word
        )
    rows_with = {name: sum(nouns[word] for word in words) for name, words in forms.items()}
    tried = tuple((name, tuple(words)) for name, words in forms.items() if rows_with[name] >= _LEAST_ROWS)
    again = _read(sample, languages, own._replace(components=own.components + tried))
    gained = again[again["is_object"] & ((sample["part"] == "") | sample["is_piece"])]
    return [
        _proposal(_as_written(name, won), tuple(forms[name]), won)
        for name, won in gained.groupby("part")
        if name in forms and won["rows"].sum() >= _LEAST_OBJECT_SHARE * rows_with[name]
    ]


def _new_qualifiers(sample: pd.DataFrame, nouns: Counter[str], lexicon: Lexicon) -> list[Proposal]:
    """An unlisted noun that often says which pump or motor is meant: "glue pump", "bomba de cola"."""
    found: dict[tuple[str, ...], list[int]] = {}
    step = -1 if lexicon.language.head == "last" else 1
    for at, row in sample[sample["part"].isin(lexicon.language.qualified)].iterrows():
        words = row["words"]
        kept = [n for n, word in enumerate(words) if not _has_role(word, lexicon, Role.FILLER)][::step]
        for head, qualifier in pairwise(kept):
            if words[head] == plain(row["part"]) and words[qualifier] in nouns:
                found.setdefault(words[min(head, qualifier) : max(head, qualifier) + 1], []).append(at)
    return [
        _proposal(
            " ".join(_as_written(word, sample.loc[rows]) for word in phrase),
            (" ".join(phrase),),
            sample.loc[rows],
        )
        for phrase, rows in found.items()
    ]


def _numbered_tags(sample: pd.DataFrame, lexicon: Lexicon) -> list[Proposal]:
    """Where "P1" and "P2" stand beside "pump", they are the numbered pumps of this log even when alone."""
    beside: dict[str, set[str]] = {}
    for words in sample["words"]:
        for tag, word in (*pairwise(words), *pairwise(words[::-1])):
            if (
                _TAG.fullmatch(tag)
                and tag not in lexicon.word_ids
                and tag[0] == word[0]
                and _has_role(word, lexicon, Role.TAKES_QUALIFIER)
            ):
                beside.setdefault(word, set()).add(tag)
    found = []
    for head in (head for head, tags in beside.items() if len(tags) > 1):
        bare = lexicon.terms[lexicon.word_ids[head]].part
        tags = sorted(
            {
                word
                for words in sample["words"]
                for word in words
                if _TAG.fullmatch(word) and word[0] == head[0]
            }
        )
        is_tagged = np.array([not set(words).isdisjoint(tags) for words in sample["words"]])
        is_numbered = is_tagged | sample["position"].str.contains(r"\d")
        names = sample["part"][is_numbered & sample["part"].str.contains(bare.lower()) & ~sample["is_piece"]]
        usual = names[names != bare].mode()
        phrases = (*tags, *(f"{tag} {head}" for tag in tags))
        found.append(_proposal(usual.iloc[0] if len(usual) else bare, phrases, sample[is_tagged]))
    return found


def _has_role(word: str, lexicon: Lexicon, role: Role) -> bool:
    return word in lexicon.word_ids and bool(lexicon.terms[lexicon.word_ids[word]].roles & role)


def _as_written(word: str, rows: pd.DataFrame) -> str:
    """With the accents that the log gives it."""
    written = (each.lower() for text in rows["text"] for each in re.findall(r"\w+", text))
    return next((each for each in written if plain(each) == word), word)


def _proposal(name: str, words: tuple[str, ...], rows: pd.DataFrame) -> Proposal:
    return Proposal(name, words, int(rows["rows"].sum()), rows["text"].iloc[rows["rows"].argmax()])

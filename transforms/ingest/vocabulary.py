"""The words that logs use, gathered from every file in `data/vocabulary`."""

import json
import re
import tomllib
from collections.abc import Iterable
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any

from wearout.transforms.settings.names import plain

Phrase = tuple[str, ...]
Rules = dict[str, tuple[str, ...]]

_UNSPACED = r"\u0e01-\u0e4e\u3040-\u30ff\u3400-\u9fff\uac00-\ud7af"
"""Thai, Japanese, Chinese and Korean, which join words without spaces."""
_ASCII_WORD = re.compile(r"[a-z0-9]+")
_WORD = re.compile(rf"([{_UNSPACED}]+)|[^\W_{_UNSPACED}]+")
_LONGEST_UNSPACED = 20
_LONGEST_PHRASE = 5


@lru_cache(maxsize=1 << 14)
def words(text: str) -> Phrase:
    """Letters and digits, in lower case and without accents."""
    if text.isascii():
        return tuple(_ASCII_WORD.findall(text.lower()))
    found = _WORD.finditer(plain(text))
    return tuple(word for each in found for word in (_segment(each[1]) if each[1] else (each[0],)))


def _segment(run: str) -> list[str]:
    """Cut text that has no spaces into the longest known words. What lies between them is one word."""
    known, pieces, unknown = _unspaced_words(), [], ""
    while run:
        size = next(
            (size for size in range(min(len(run), _LONGEST_UNSPACED), 0, -1) if run[:size] in known), 0
        )
        if size:
            pieces += [unknown, run[:size]]
            unknown = ""
        else:
            unknown += run[0]
        run = run[size or 1 :]
    return [piece for piece in (*pieces, unknown) if piece]


@cache
def _unspaced_words() -> frozenset[str]:
    listed = plain(json.dumps(_files(), ensure_ascii=False))
    return frozenset(re.findall(f"[{_UNSPACED}]+", listed))


def singular(word: str, known: frozenset[str]) -> str:
    """Drop the "s" or "es" of an unknown word, where that leaves a known one."""
    if word in known or len(word) < 5 or not word.endswith("s"):
        return word
    return next((stem for stem in (word[:-1], word.removesuffix("es")) if stem in known), word)


def longest_in(text: Phrase, phrases: frozenset[Phrase]) -> int:
    """The number of words of the longest of `phrases` in `text`, or 0."""
    spans = (
        (at, size)
        for size in range(min(len(text), _LONGEST_PHRASE), 0, -1)
        for at in range(len(text) - size + 1)
    )
    return next((size for at, size in spans if text[at : at + size] in phrases), 0)


@cache
def texts(*path: str) -> frozenset[str]:
    """The entries under a key, in every language, in lower case and without accents."""
    return frozenset(map(plain, written(*path)))


def written(*path: str) -> frozenset[str]:
    """The entries under a key, in every language, as they are written."""
    return frozenset(text for entry in _entries(path) for text in split_list(entry))


def pattern(*path: str) -> str:
    """A regular expression for any entry under a key, with its accents or without."""
    return "|".join(
        map(re.escape, sorted(written(*path) | texts(*path), key=lambda text: (-len(text), text)))
    )


@cache
def spellings() -> frozenset[str]:
    """Every word of every file as it is written, in lower case, but for single letters."""
    others = (
        file.read_text("utf-8")
        for file in files("wearout.data").joinpath("vocabulary", "descriptions").iterdir()
    )
    return frozenset(
        re.findall(r"\w{2,}", " ".join([json.dumps(_files(), ensure_ascii=False), *others]).lower())
    )


@cache
def fault_words() -> dict[str, frozenset[str]]:
    """For each language, the words of its parts, its symptoms and its failures."""
    return {
        code: frozenset(
            words(
                " ".join(
                    [
                        file.get("parts", ""),
                        file.get("symptoms", ""),
                        file.get("kind_words", {}).get("failure", ""),
                    ]
                )
            )
        )
        for code, file in _files().items()
    }


@cache
def answers() -> frozenset[str]:
    """Every way to write yes or no."""
    return texts("yes") | texts("no")


@cache
def phrases(*path: str) -> frozenset[Phrase]:
    return frozenset(words(text) for text in texts(*path)) - {()}


@cache
def header_tiers(role: str) -> dict[Phrase, int]:
    """Headers that can hold a role, each with its tier: 0 is the surest."""
    tiers: dict[Phrase, int] = {}
    for entry in _entries(("headers", role)):
        for tier, line in enumerate(entry):
            for phrase in map(words, split_list(line)):
                tiers[phrase] = min(tier, tiers.get(phrase, tier))
    return tiers


@cache
def months() -> dict[str, int]:
    return {
        plain(name): number
        for entry in _entries(("months",))
        for number, line in enumerate(entry, start=1)
        for name in split_list(line)
    }


@cache
def units() -> dict[str, str]:
    return {word: unit for unit in ("seconds", "minutes", "hours", "days") for word in texts("units", unit)}


@cache
def _files() -> dict[str, dict[str, Any]]:
    found = sorted(files("wearout.data").joinpath("vocabulary").iterdir(), key=lambda file: file.name)
    return {
        file.name.removesuffix(".toml"): tomllib.loads(file.read_text("utf-8"))
        for file in found
        if file.name.endswith(".toml")
    }


def _entries(path: tuple[str, ...]) -> Iterable[Any]:
    for entry in _files().values():
        for key in path:
            entry = entry.get(key, {})
        if entry:
            yield entry


def split_list(line: str) -> tuple[str, ...]:
    return tuple(text.strip() for text in line.split(",") if text.strip())

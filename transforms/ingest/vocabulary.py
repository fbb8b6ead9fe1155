"""The words that logs use, gathered from every file in `data/vocabulary`."""

import re
import tomllib
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Any

from wearout.transforms.settings.names import plain

Phrase = tuple[str, ...]
Rules = dict[str, tuple[str, ...]]

_WORD = re.compile(r"[^\W_]+")


def words(text: str) -> Phrase:
    """Letters and digits, in lower case and without accents."""
    return tuple(_WORD.findall(plain(text)))


def longest_in(text: Phrase, phrases: frozenset[Phrase]) -> int:
    """The number of words of the longest of `phrases` in `text`, or 0."""
    spans = ((at, size) for size in range(min(len(text), 4), 0, -1) for at in range(len(text) - size + 1))
    return next((size for at, size in spans if text[at : at + size] in phrases), 0)


@dataclass(frozen=True)
class Language:
    """The word rules that one language offers for descriptions."""

    name: str
    parts: Rules
    symptoms: Rules
    replacing: tuple[str, ...]


def languages() -> list[Language]:
    return [
        Language(
            name,
            {part: _split(texts) for part, texts in file.get("parts", {}).items()},
            {symptom: _split(texts) for symptom, texts in file.get("symptoms", {}).items()},
            _split(file.get("replacing", "")),
        )
        for name, file in _files().items()
        if file.keys() & {"parts", "symptoms", "replacing"}
    ]


@cache
def texts(*path: str) -> frozenset[str]:
    """The entries under a key, in every language, in lower case and without accents."""
    return frozenset(plain(text) for entry in _entries(path) for text in _split(entry))


def pattern(*path: str) -> str:
    """A regular expression for any entry under a key, with its accents or without."""
    written = {text for entry in _entries(path) for text in _split(entry)}
    return "|".join(map(re.escape, sorted(written | texts(*path), key=lambda text: (-len(text), text))))


@cache
def answers() -> frozenset[str]:
    """Every way to write yes or no."""
    return texts("yes") | texts("no")


@cache
def phrases(*path: str) -> frozenset[Phrase]:
    return frozenset(words(text) for text in texts(*path))


@cache
def header_tiers(role: str) -> dict[Phrase, int]:
    """Headers that can hold a role, each with its tier: 0 is the surest."""
    tiers: dict[Phrase, int] = {}
    for entry in _entries(("headers", role)):
        for tier, line in enumerate(entry):
            for phrase in map(words, _split(line)):
                tiers[phrase] = min(tier, tiers.get(phrase, tier))
    return tiers


@cache
def months() -> dict[str, int]:
    return {
        plain(name): number
        for entry in _entries(("months",))
        for number, line in enumerate(entry, start=1)
        for name in _split(line)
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


def _split(line: str) -> tuple[str, ...]:
    return tuple(text.strip() for text in line.split(",") if text.strip())

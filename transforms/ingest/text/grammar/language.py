"""The files of `data/vocabulary/descriptions`, one for each language whose descriptions are read."""

import tomllib
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from importlib.resources.abc import Traversable
from typing import Any, Literal

from wearout.transforms.ingest.vocabulary import Rules, split_list


@dataclass(frozen=True, eq=False)
class Language:
    """docs/vocabulary.md explains the keys."""

    code: str
    head: Literal["first", "last"]
    borrows: str | None
    joins_words: bool
    endings: tuple[str, ...]
    verb_endings: tuple[str, ...]
    qualified_name: str
    piece_name: str
    negated_verb: str
    qualified: tuple[str, ...]
    weak_qualifiers: tuple[str, ...]
    renewing: tuple[str, ...]
    aliases: dict[str, str]
    grammar: Rules
    actions: Rules
    qualifiers: Rules
    positions: dict[str, Rules]
    parts: dict[str, Rules]
    symptoms: dict[str, Rules]

    def name_of(self, part: str, qualifier: str) -> str:
        """A qualifier such as "hidráulico/hidráulica" has a second form, for parts that end in "a"."""
        masculine, _, feminine = qualifier.partition("/")
        form = feminine if feminine and part.endswith("a") else masculine
        name = self.qualified_name.format(part=part.lower(), qualifier=form)
        return self.aliases.get(name, name)


@cache
def language_codes() -> tuple[str, ...]:
    """English first, since the first language takes the rows that suit several."""
    codes = (file.name.removesuffix(".toml") for file in _folder().iterdir() if file.name.endswith(".toml"))
    return tuple(sorted(codes, key=lambda code: (code != "en", code)))


@cache
def load_language(code: str) -> Language:
    file = tomllib.loads(_folder().joinpath(f"{code}.toml").read_text("utf-8"))
    for key in ("endings", "verb_endings", "qualified", "weak_qualifiers", "renewing"):
        file[key] = split_list(file.get(key, ""))
    for key in ("grammar", "actions", "qualifiers"):
        file[key] = _rules(file[key])
    for key in ("positions", "parts", "symptoms"):
        file[key] = {group: _rules(table) for group, table in file[key].items()}
    defaults: dict[str, Any] = {"borrows": None, "joins_words": False, "aliases": {}}
    return Language(code=code, **defaults | file)


def _folder() -> Traversable:
    return files("wearout.data").joinpath("vocabulary", "descriptions")


def _rules(table: dict[str, str]) -> Rules:
    return {name: split_list(texts) for name, texts in table.items()}

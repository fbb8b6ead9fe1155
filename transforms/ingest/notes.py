"""What a reading leaves on record: each guess with its evidence, and each doubt with its options."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from wearout.transforms.core.errors import UnsettledError

Value = str | float | bool | list[str]
Edits = Mapping[str, object]
"""Changes to a `[[sources]]` table, by dotted key such as `columns.asset`."""


class Message:
    """A sentence in English with `{names}` in it, and their values. A report translates it."""

    def __init__(self, template: str, **values: str | int) -> None:
        self.template, self.values = template, values

    def __str__(self) -> str:
        return self.template.format(**self.values)

    def to_json(self) -> str:
        return json.dumps({"template": self.template, "values": self.values}, ensure_ascii=False)


@dataclass(frozen=True)
class Guess:
    """A setting that the file implies."""

    key: str
    """Under `[[sources]]`, such as `columns.asset`."""
    value: Value
    evidence: str
    is_lasting: bool = True
    """False where next month's export may differ, so that `init` should not write it."""


@dataclass(frozen=True)
class Option:
    id: str
    label: Message
    edits: Edits
    """The settings that choose this option, and so settle the doubt."""


@dataclass(frozen=True)
class Doubt:
    """Several readings that are nearly as good. The first option is the one in force."""

    name: str
    text: Message
    options: Sequence[Option]
    is_always_asked: bool = False
    """Otherwise it is asked only where the options differ in a headline figure."""


class UndecidedError(UnsettledError):
    """No option of a doubt is better than another, so the run cannot go on."""

    def __init__(
        self, place: str, cause: str, remedy: str, doubt: Doubt | None = None, source: int = 0
    ) -> None:
        super().__init__(place, cause, remedy)
        self.doubt, self.source = doubt, source


@dataclass
class Notes:
    guesses: list[Guess] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)

    def guess(self, key: str, value: Value, evidence: str, is_lasting: bool = True) -> None:
        guess = Guess(key, value, evidence, is_lasting)
        if guess not in self.guesses:
            self.guesses.append(guess)

    def doubt(self, name: str, text: Message, *options: Option, is_always_asked: bool = False) -> None:
        if all(doubt.name != name for doubt in self.doubts):
            self.doubts.append(Doubt(name, text, options, is_always_asked))


def as_it_is(name: str) -> Option:
    """The option that changes nothing, and remembers that the doubt is settled."""
    return Option("right", Message("It is right as it is"), {"confirmed": [name]})


def quote(texts: Sequence[str], most: int = 3) -> str:
    """Quote the first few distinct texts, each on one line and cut short."""
    return ", ".join(f'"{" ".join(text.split())[:40]}"' for text in list(dict.fromkeys(texts))[:most])

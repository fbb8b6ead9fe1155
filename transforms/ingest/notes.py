"""What a reading leaves on record: each guess with its evidence, and each doubt with its options."""

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field

import pandas as pd

from wearout.transforms.core.errors import InputError
from wearout.transforms.settings.inputs import InputFile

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
    """One answer, as the edits to the site's files that choose it, and so settle the doubt."""

    id: str
    label: Message
    edits: Edits = field(default_factory=dict)
    _: KW_ONLY
    sources: Sequence[int] = ()
    """The places of the sources that `edits` go to. The default is the question's own."""
    site: Edits = field(default_factory=dict)
    """Changes to the other tables of the settings, such as `counting.rank_by`."""
    new_sources: Sequence[Edits] = ()
    """`[[sources]]` tables to add. The `path` of each is one file."""
    corrections: Sequence[Mapping[str, str]] = ()
    """Rows to add to `corrections.csv`."""
    items: Sequence[Mapping[str, str]] = ()
    """Cells to fill in `items.csv`, by item."""
    copies: Sequence[InputFile] = ()
    """Logs to add."""
    with_hours: "Callable[[float], Option] | None" = None
    """For a rule with a limit: the same option with another."""


@dataclass(frozen=True, eq=False)
class Doubt:
    """Several readings that are nearly as good. The first option is the one in force."""

    name: str
    text: Message
    options: Sequence[Option]
    is_always_asked: bool = False
    """Otherwise it is asked only where the options differ in a headline figure."""
    _: KW_ONLY
    values: Sequence[str] = ()
    """The codes, assets or months in question, where each may have its own answer."""
    options_for: Callable[[Sequence[str]], Sequence[Option]] | None = None
    """The options for only some of the `values`."""
    column: str = ""
    """The column that has the `values`."""
    exhibit: pd.DataFrame | None = None
    """What to show with the question, where the log's rows would not help."""


SETTLE = '"wearout settle SITE"'
"""How a message names the command. Whoever knows the site's folder puts it in."""


class UndecidedError(InputError):
    """The run cannot go on until someone answers a question."""

    def __init__(self, place: str, cause: str, remedy: str, doubt: Doubt, source: int = 0) -> None:
        super().__init__(place, cause, remedy)
        self.args = (place, cause, remedy, doubt, source)
        self.doubt, self.source, self.command = doubt, source, SETTLE

    def __str__(self) -> str:
        return f"{super().__str__()}\n{self.command} shows the choices, and writes the answer."


class MisfitError(InputError):
    """A file is not as a setting says: the setting is misspelt, or the export has changed."""

    def __init__(self, place: str, cause: str, remedy: str, setting: str) -> None:
        super().__init__(place, cause, remedy)
        self.args = (place, cause, remedy, setting)
        self.setting = setting


@dataclass
class Notes:
    guesses: list[Guess] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)

    def guess(self, key: str, value: Value, evidence: str, is_lasting: bool = True) -> None:
        guess = Guess(key, value, evidence, is_lasting)
        if guess not in self.guesses:
            self.guesses.append(guess)

    def withdraw(self, key: str) -> None:
        self.guesses = [guess for guess in self.guesses if guess.key != key]

    def doubt(self, name: str, text: Message, *options: Option, is_always_asked: bool = False) -> None:
        self.add(Doubt(name, text, options, is_always_asked))

    def add(self, doubt: Doubt) -> None:
        if all(each.name != doubt.name for each in self.doubts):
            self.doubts.append(doubt)


def as_it_is(name: str) -> Option:
    """The option that changes nothing, and remembers that the doubt is settled."""
    return Option("right", Message("It is right as it is"), {"confirmed": [name]})


def quote(texts: Sequence[str], most: int = 3) -> str:
    """Quote the first few distinct texts, each on one line and cut short."""
    return ", ".join(f'"{" ".join(text.split())[:40]}"' for text in list(dict.fromkeys(texts))[:most])

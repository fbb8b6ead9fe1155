"""One `[[sources]]` table: where a log is, and how to read it. What is left out is guessed."""

import codecs
import re
from typing import Annotated, Literal, Self, get_args

from pydantic import BeforeValidator, Field, field_validator, model_validator

from wearout.transforms.settings.names import name_key
from wearout.transforms.settings.section import Section

Kind = Literal["failure", "replacement", "planned", "idle", "ignore"]
DateOrder = Literal["dmy", "mdy", "ymd"]
Unit = Literal["seconds", "minutes", "hours", "days"]

KINDS: tuple[Kind, ...] = get_args(Kind)
UNIT_SECONDS: dict[str, int] = {"seconds": 1, "minutes": 60, "hours": 3600, "days": 86400}


def _as_texts(value: object) -> object:
    """One text stands for a list of one, and a bare code such as 10 or true for its text."""
    values = value if isinstance(value, list | tuple) else [value]
    return [str(each) if isinstance(each, int) else each for each in values]


def _as_headers(value: object) -> object:
    return [] if value == "" else _as_texts(value)


Texts = Annotated[tuple[str, ...], BeforeValidator(_as_texts)]
Headers = Annotated[tuple[str, ...], BeforeValidator(_as_headers)]


class Columns(Section):
    """Which header holds what. A list joins columns, and `[]` says that the log has no such column."""

    id: Headers | None = None
    """The order or notification number. Never a row counter."""
    asset: Headers | None = None
    """The machine. With `[]` the whole log is one asset, named after the site."""
    component: Headers | None = None
    """The part of the machine."""
    start: Headers | None = None
    """When the stop began: one column, `[date, time]` or `[day, month, year, time]`. For a meter, when
    it was read."""
    end: Headers | None = None
    """When it ended, likewise. A clock time alone takes the start's date."""
    duration: Headers | None = None
    """How long it lasted: one column, or `[number, unit]`."""
    kind: Headers | None = None
    """The code that tells failures from planned work."""
    mode: Headers | None = None
    """How or why it failed."""
    cost: Headers | None = None
    """What the job cost."""
    description: Headers | None = None
    """Free text, which the word rules search."""
    reading: Headers | None = None
    """For a meter: the running hours that it showed."""


class Kinds(Section):
    """What the codes in the kind column mean. A code that is not listed is guessed."""

    failure: Texts = ()
    """Unplanned stops."""
    replacement: Texts = ()
    """Planned work that renews the item."""
    planned: Texts = ()
    """Planned work that stops the item and renews nothing."""
    idle: Texts = ()
    """Time when the asset was not needed. It leaves the scheduled hours."""
    ignore: Texts = ()
    """Rows that are no stop at all."""

    @model_validator(mode="after")
    def _no_code_twice(self) -> Self:
        seen: dict[str, str] = {}
        for kind in KINDS:
            for code in getattr(self, kind):
                if seen.setdefault(name_key(code), kind) != kind:
                    raise ValueError(f'"{code}" is listed as both {seen[name_key(code)]} and {kind}')
        return self

    def by_code(self) -> dict[str, Kind]:
        return {name_key(code): kind for kind in KINDS for code in getattr(self, kind)}


class Source(Section):
    """A log, or several with one layout. A file that two sources match belongs to the more exact."""

    path: str = Field(min_length=1)
    """A file or a pattern such as `logs/*.csv`, from the site's folder. For `sql`, the query's file."""
    type: Literal["events", "lives", "meter", "sql"] = "events"
    """Stops, a bare list of lives, running-hour readings, or stops from a database."""
    sheet: Texts | None = None
    """The sheet or sheets of a workbook to read."""
    encoding: str | None = None
    """For text that is not UTF-8, UTF-16 or cp1252, such as `cp1251`."""
    date_order: DateOrder | None = None
    """How to read a date such as 04/03/25."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark."""
    duration_unit: Unit | None = None
    """The unit of durations that are bare numbers."""
    missing_end: Literal["unknown", "still_down"] = "unknown"
    """What a failure with no end means: its length is unknown, or it lasts to the cut-off."""
    min_stop_minutes: float = Field(default=0, ge=0)
    """Shorter stops are excluded."""
    replacement_words: Texts = ()
    """Planned work whose description has one of these renews the item."""
    url: str | None = None
    """For `sql`: the database's SQLAlchemy address, without a password."""
    password_env: str | None = None
    """For `sql`: the environment variable that holds the password."""
    rollover: float | None = Field(default=None, gt=0)
    """For a meter: the reading at which it starts again, such as 10000."""
    counts_down: bool = False
    """For a meter: it runs backwards."""
    columns: Columns = Columns()
    kinds: Kinds = Kinds()
    components: dict[str, Texts] = Field(default_factory=dict)
    """Word rules for rows that name no part: `bearing = ["bearing", "brg"]`."""
    modes: dict[str, Texts] = Field(default_factory=dict)
    """Word rules for rows that name no failure mode: `leak = ["leak", "leaking"]`."""
    include: dict[str, Texts] = Field(default_factory=dict)
    """Keep only rows with one of these values in that column: `Plant = ["North"]`."""
    exclude: dict[str, Texts] = Field(default_factory=dict)
    """Leave out rows with one of these values in that column: `Status = ["Cancelled"]`."""

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, name: str | None) -> str | None:
        try:
            return name and "".encode(name).decode(name) + codecs.lookup(name).name
        except (LookupError, UnicodeError):
            raise ValueError(f'"{name}" is no text encoding; write one such as "cp1251"') from None

    @field_validator("url")
    @classmethod
    def _no_password(cls, url: str | None) -> str | None:
        if url and re.search(r"://[^/@]*:[^@]+@|(password|passwd|pwd)(=|%3D)", url, re.IGNORECASE):
            raise ValueError("this file is archived, so it must hold no password; name one with password_env")
        return url

    @model_validator(mode="after")
    def _url_goes_with_sql(self) -> Self:
        if (self.type == "sql") != bool(self.url):
            raise ValueError('url and type = "sql" go together')
        return self

"""One `[[sources]]` table: where a log is, and how to read it. What is left out is guessed."""

import codecs
import re
from datetime import time
from typing import Annotated, Literal, Self, get_args

from pydantic import BeforeValidator, Field, field_validator, model_validator

from wearout.transforms.settings.names import name_key
from wearout.transforms.settings.section import Section

Kind = Literal["failure", "replacement", "planned", "idle", "delay", "work", "ignore"]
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
    """The machine's code. `"(sheet)"` is the name of each row's sheet, and `"(heading)"` the last line of
    text above it. With `[]` the whole log is one asset, named after the site."""
    asset_name: Headers | None = None
    """The machine's name, which the report shows beside its code."""
    component: Headers | None = None
    """The part of the machine."""
    start: Headers | None = None
    """When the stop began: one column, `[date, time]` or `[day, month, year, time]`. The time may be two
    columns, hour and minute, and AM or PM may follow. For a meter, when it was read."""
    end: Headers | None = None
    """When it ended, likewise. A clock time alone takes the start's date."""
    duration: Headers | None = None
    """How long it lasted: one column, `[number, unit]` or `[hours, minutes]`."""
    kind: Headers | None = None
    """The code that tells failures from planned work."""
    reason: Headers | None = None
    """Columns whose words tell the kind where the code does not, as when it only says "stopped". Each is
    tried in turn."""
    stopped: Headers | None = None
    """A yes or no for "the machine stopped" or "breakdown", or the downtime. A failure with a no, or with a
    downtime of zero, is `work`."""
    status: Headers | None = None
    """Columns that may say that the order is cancelled or deleted."""
    mode: Headers | None = None
    """How or why it failed."""
    cost: Headers | None = None
    """What the job cost. Several columns are added up."""
    description: Headers | None = None
    """Free text, which tells the part, the mode, the action and the position."""
    groups: Headers | None = None
    """Columns to keep as dimensions in `event_groups`, such as cause, line and shift."""
    reading: Headers | None = None
    """For a meter: the running hours that it showed."""


class Fallbacks(Section):
    """The columns that stand in for a blank, row by row. `[]` says that none does."""

    start: Headers | None = None
    """Such as the notice's date. Only a duration gives such a row a length."""
    asset: Headers | None = None
    """Such as the location."""


class Repairs(Section):
    """Habits and slips of the log's keepers. One that is left out is repaired where the file shows it."""

    fill_down: Headers | None = None
    """Columns in which a blank means the value above."""
    day_starts_at: time | None = None
    """Where the date is the shift's: an earlier clock time is on the next day. `"00:00"` turns it off."""
    swapped_dates: bool | None = None
    """A spreadsheet has swapped day and month in every date whose day is 12 or less."""
    mistyped_years: bool | None = None
    """An end over a year after its start takes the start's year, and a lone start far from all others takes
    the year of the rows around it."""
    blank_midnights: bool | None = None
    """A start at 00:00, with no other clock time in its row, gives only the day."""
    max_stop_hours: float | None = Field(default=None, ge=0)
    """A longer stop was left open, and counts with no hours. 0 is no limit."""
    stated_durations: bool | None = None
    """Where a row's stated duration disagrees with its clock times, the duration gives its end."""
    unnamed_asset: bool | None = None
    """Rows that name no asset count under the site's name, and are not rejected."""
    projects: bool | None = None
    """A failure whose description begins like "Modify" or "Project", and names no fault, is planned work.
    A project of over a day counts with no hours."""


class KindRule(Section):
    """Gives a kind to the rows that match. The first rule that matches decides, before all else."""

    kind: Kind
    """The kind of those rows."""
    where: dict[str, Texts] = Field(min_length=1)
    """Each of these columns has one of its values: `{ Type = "CORR", "Machine stopped" = ["No", ""] }`."""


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
    delay: Texts = ()
    """The asset stood for a reason that is not its own, such as material, a changeover or weather."""
    work: Texts = ()
    """Unplanned work that stopped nothing."""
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
    """The encoding of a text file or of a query's file, such as `cp1251`."""
    date_order: DateOrder | None = None
    """How to read a date such as 04/03/25."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark."""
    duration_unit: Unit | None = None
    """The unit of durations that are bare numbers."""
    missing_end: Literal["unknown", "still_down", "next_row"] = "unknown"
    """What no end means: the length is unknown, a failure lasts to the cut-off, or each state lasts until the
    asset's next row. The last is guessed for a log of changes of state."""
    min_stop_minutes: float = Field(default=0, ge=0)
    """Shorter stops are excluded."""
    languages: Texts = ()
    """Read parts, modes and renewals from descriptions with the built-in vocabulary of these languages: `en`,
    `de`, `es`, `pt` or `id`. Without it, only the words listed here give them."""
    replacement_words: Texts = ()
    """Planned work whose description has one of these renews the item."""
    ignored_words: Texts = ()
    """With `languages`: words and phrases to read as if they were not there, such as a contractor's name."""
    url: str | None = None
    """For `sql`: the database's SQLAlchemy address, without a password."""
    password_env: str | None = None
    """For `sql`: the environment variable that holds the password."""
    password_secret: str | None = None
    """For `sql`: or the name of a Prefect Secret block that holds it."""
    timeout_seconds: int = Field(default=3600, ge=1, le=86400)
    """For `sql`: how long connecting, the query and its rows may take in all."""
    rollover: float | None = Field(default=None, gt=0)
    """For a meter: the reading at which it starts again, such as 10000."""
    counts_down: bool = False
    """For a meter: it runs backwards."""
    confirmed: Texts = ()
    """The ids of questions whose answer is that the log is right as it is."""
    columns: Columns = Columns()
    fallbacks: Fallbacks = Fallbacks()
    repairs: Repairs = Repairs()
    kinds: Kinds = Kinds()
    rules: tuple[KindRule, ...] = ()
    components: dict[str, Texts] = Field(default_factory=dict)
    """Word rules for rows that name no part: `bearing = ["bearing", "brg"]`."""
    modes: dict[str, Texts] = Field(default_factory=dict)
    """Word rules for rows that name no failure mode: `leak = ["leak", "leaking"]`."""
    actions: dict[Literal["replace", "repair", "inspect", "service", "adjust"], Texts] = Field(
        default_factory=dict
    )
    """More words for an action: `replace = ["cx"]`."""
    positions: dict[str, Texts] = Field(default_factory=dict)
    """More words for a position: `left = ["nearside"]`, `north = ["north"]`."""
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

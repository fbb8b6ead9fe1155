"""Parses and validates `wearout.toml`."""

import tomllib
from datetime import date
from itertools import combinations
from typing import Annotated, Any, Literal, Self, get_args
from zoneinfo import available_timezones

from pydantic import BaseModel, Field, StringConstraints, ValidationError, field_validator, model_validator

from wearout.transforms.core.errors import InputError, choices, nearest
from wearout.transforms.settings.models import Models
from wearout.transforms.settings.operation import Delivery, Schedule
from wearout.transforms.settings.planning import Planning
from wearout.transforms.settings.report import Report
from wearout.transforms.settings.section import Section, Weekday
from wearout.transforms.settings.source import Source, Texts
from wearout.transforms.settings.system import System

SETTINGS_FILE = "wearout.toml"

ClockTime = Annotated[str, StringConstraints(pattern=r"^(([01]?\d|2[0-3]):[0-5]\d|24:00)$")]
Month = Annotated[str, StringConstraints(pattern=r"^(19|2[01])\d\d-(0[1-9]|1[0-2])$")]
Finding = Literal[
    "no_durations",
    "suspect_stop",
    "unknown_kinds",
    "placeholder_duration",
    "pinned_life",
    "dormant",
    "coarse_dates",
    "repeat_failures",
    "similar_names",
]
"""Worst first."""


class Site(Section):
    """What and where the site is."""

    name: str | None = Field(default=None, min_length=1)
    """The report's title. The default is the folder's name."""
    timezone: str = "UTC"
    """The zone of the log's clock times and of the months, such as `Asia/Jakarta`."""
    language: Literal["en", "id"] = "en"
    """The report's language."""
    currency: str = ""
    """Printed beside costs, such as `IDR`."""
    observed_from: date | None = None
    """The first day that the log covers. The default is the start of the first event's month."""
    observed_until: date | None = None
    """The last day for which the log is complete. A site with no dated events needs it."""

    @field_validator("timezone")
    @classmethod
    def _known_zone(cls, name: str) -> str:
        if name != "UTC" and name not in (zones := available_timezones()):
            raise ValueError(f'"{name}" is no time zone; try "{nearest(name, zones, 0.5) or "Asia/Jakarta"}"')
        return name

    @field_validator("observed_from", "observed_until")
    @classmethod
    def _plausible_day(cls, day: date | None) -> date | None:
        if day and not 1900 <= day.year <= 2200:
            raise ValueError("the year should be from 1900 to 2200")
        return day

    @model_validator(mode="after")
    def _from_before_until(self) -> Self:
        if self.observed_from and self.observed_until and self.observed_until < self.observed_from:
            raise ValueError("observed_until is before observed_from")
        return self


class Shift(Section):
    """One shift. Shifts may overlap."""

    days: tuple[Weekday, ...] = Field(min_length=1)
    """The days on which the shift begins."""
    start: ClockTime
    """Such as `"06:00"`."""
    end: ClockTime
    """An end at or before the start is on the next day."""


class Calendar(Section):
    """When the plant is meant to run. With no shifts, that is round the clock."""

    shifts: tuple[Shift, ...] = ()
    """With none, the plant runs round the clock."""
    holidays: tuple[date, ...] = ()
    """Days on which no shift begins."""


class Counting(Section):
    """How losses are ranked."""

    rank_by: Literal["hours", "count", "cost"] = "hours"
    """What the Pareto ranks."""
    critical_share: float = Field(default=0.8, gt=0, le=1)
    """The worst entries are critical, up to and including the one that reaches this share."""


class Guards(Section):
    """A run fails, rather than show a perfect month, past these limits."""

    max_rejected_share: float = Field(default=0.05, ge=0, le=1)
    """The share of rows that may be rejected."""
    max_silent_days: int = Field(default=62, ge=0)
    """How long before the period the log may end."""
    max_lost_share: float = Field(default=0.1, gt=0, le=1)
    """The share of an earlier run's rows whose loss fails the run. 1 switches the guard off."""


class Findings(Section):
    """Which doubts about the data are raised."""

    off: tuple[Finding, ...] = ()
    """Findings to switch off, together with their effect on the figures."""
    confirmed: dict[Finding, Texts] = Field(default_factory=dict)
    """For each finding, what someone has said is right as it is: `dormant = ["Pump 2"]`. It keeps its effect,
    and is no longer asked."""


class Exports(Section):
    """Answers about the files of the log. See [The monthly feed](feed.md)."""

    quiet_months: tuple[Month, ...] = ()
    """Months that are complete, however few rows they have, such as `"2025-08"`."""
    replaces: dict[str, Texts] = Field(default_factory=dict)
    """Each file is a newer export of those listed: `"logs/b.csv" = ["logs/a.csv"]`."""
    beside: dict[str, Texts] = Field(default_factory=dict)
    """Each file has other records than those listed, so the rows of both count."""
    ignored: Texts = ()
    """Files in `logs/` that no source matches, and that are no logs."""


class Settings(Section):
    site: Site = Site()
    sources: tuple[Source, ...] = Field(min_length=1)
    calendar: Calendar = Calendar()
    counting: Counting = Counting()
    guards: Guards = Guards()
    findings: Findings = Findings()
    exports: Exports = Exports()
    models: Models = Models()
    system: System = System()
    planning: Planning = Planning()
    report: Report = Report()
    schedule: Schedule = Schedule()
    delivery: Delivery = Delivery()

    @field_validator("sources")
    @classmethod
    def _no_path_twice(cls, sources: tuple[Source, ...]) -> tuple[Source, ...]:
        for one, other in combinations(sources, 2):
            if one.path == other.path and not (
                one.sheet and other.sheet and set(one.sheet).isdisjoint(other.sheet)
            ):
                raise ValueError(
                    f'two sources have the path "{one.path}", which is only for different sheets'
                )
        return sources


def parse_settings(content: bytes) -> Settings:
    try:
        written = tomllib.loads(content.decode("utf-8-sig"))
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(f"{SETTINGS_FILE}, line {line}", "this is not UTF-8.", "Save it as UTF-8.") from None
    except tomllib.TOMLDecodeError as error:
        remedy = 'Put text in "quotes", write paths with /, and give each key once.'
        raise InputError(SETTINGS_FILE, f"this is not valid TOML: {error}.", remedy) from None
    try:
        return Settings.model_validate(written)
    except ValidationError as invalid:
        # A misspelt key also leaves its right spelling missing: the misspelling is the cause.
        first = min(invalid.errors(), key=lambda error: error["type"] != "extra_forbidden")
        raise _explain(dict(first)) from None


def section_of(annotation: Any) -> type[BaseModel] | None:
    """The table that a setting holds, alone or in a list."""
    for each in (annotation, *get_args(annotation)):
        if isinstance(each, type) and issubclass(each, BaseModel):
            return each
    return None


def _explain(error: dict[str, Any]) -> InputError:
    path = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in error["loc"])
    place = f"{SETTINGS_FILE}, {path.lstrip('.')}"
    *parents, key = [part for part in error["loc"] if isinstance(part, str)]
    section: type[BaseModel] = Settings
    for parent in parents:
        if parent in section.model_fields:
            section = section_of(section.model_fields[parent].annotation) or section
    if error["type"] == "extra_forbidden":
        return InputError(place, "there is no such setting here.", choices(key, section.model_fields))
    if error["loc"] == ("sources",) and error["type"] != "value_error":
        return InputError(place, "no log is named.", 'Add the lines [[sources]] and path = "logs/*.csv".')
    field = section.model_fields.get(key)
    meaning = f" {key}: {' '.join(field.description.split())}" if field and field.description else ""
    if error["type"] == "missing":
        return InputError(place, "this setting is missing.", f"Add it.{meaning}")
    cause = error["msg"].removeprefix("Value error, ").replace("Input should", f"{error['input']!r} should")
    return InputError(place, f"{cause}.", f"Change it.{meaning}")

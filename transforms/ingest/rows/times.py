"""A file's starts, ends and durations, read together, since each can settle how the others are meant.

Times are wall times in seconds (see `localtime`).
"""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from wearout.transforms.core.arrays import Bools, Floats
from wearout.transforms.core.errors import UnsettledError
from wearout.transforms.core.localtime import DAY, HOUR
from wearout.transforms.core.threads import thread_map
from wearout.transforms.ingest.layout.grid import Field, Grid, Guess, Roles
from wearout.transforms.ingest.rows.conventions import SET_IT, Conventions
from wearout.transforms.ingest.rows.timestamps import Moments
from wearout.transforms.ingest.validate.intervals import CONFLICT_SECONDS, IMPOSSIBLE, UNREADABLE
from wearout.transforms.ingest.values.durations import Durations
from wearout.transforms.ingest.values.numbers import MARKS, Numbers

_Values = dict[str, Any]


def read_times(mapping: Roles, conventions: Conventions, other_numbers: list[Numbers]) -> _Values:
    """For each side its `day`, `clock`, `offset` and `fault`, and the `duration` with its fault."""
    grid = conventions.grid
    sides = [side for side in ("start", "end") if mapping[side]]
    read = thread_map(lambda side: Moments(grid, mapping[side]), sides, f"reading times in {grid.file}")
    moments = dict(zip(sides, read, strict=True))
    durations = Durations(grid.joined(mapping["duration"])) if mapping["duration"] else None
    if "start" not in moments and durations is None:
        moments = {"start": moments["end"]}  # The log's only time stands for the event's.

    stated = conventions.stated_unit(mapping["duration"][0]) if durations else None
    order = conventions.date_order(
        list(moments.values()), lambda each: _agreement(moments, durations, each, stated, ".")
    )
    columns: _Values = {"duration": np.nan, "duration_fault": False}
    if durations:
        columns |= _duration_columns(
            mapping["duration"][0], durations, moments, order, conventions, other_numbers
        )
    if len(moments) == 2:
        _refuse_lone_clock(grid, moments["start"], moments["end"])
        _refuse_swapped(grid, moments["start"], moments["end"], order, columns["duration"])
    for side in ("start", "end"):
        columns |= {f"has_{side}_column": side in moments, **_time_columns(side, moments.get(side), order)}
    _drop_idle_midnights(columns)
    return columns | {"unread": _unread(grid, moments, columns)}


def _duration_columns(
    field: Field,
    durations: Durations,
    moments: dict[str, Moments],
    order: str,
    conventions: Conventions,
    other_numbers: list[Numbers],
) -> _Values:
    """Empty where the clock times make it needless to ask for a unit."""
    agreement = partial(_agreement, moments, durations, order)
    unit: str | None = "hours"
    if durations.is_bare.any():
        unit = conventions.duration_unit(field, lambda each: max(agreement(each, mark) for mark in MARKS))
    if unit:
        mark = conventions.decimal(field, durations.numbers, other_numbers, partial(agreement, unit))
        seconds = _as_minutes_if_told(durations, durations.seconds(unit, mark), field, conventions)
        return {"duration": seconds, "duration_fault": np.isnan(seconds) & ~durations.is_blank}
    if len(moments) < 2 or not moments["end"].has_clock.any():
        cause = f'"{field.name}" does not say whether {field.profile.texts[0]} is minutes or hours.'
        raise UnsettledError(
            conventions.grid.file, cause, f'Set duration_unit = "minutes" or "hours" {SET_IT}'
        )
    evidence = f'"{field.name}" matches the clock times in no unit, so they alone are used'
    conventions.guesses.append(Guess("duration_unit", "", evidence, is_lasting=False))
    return {}


def _time_columns(side: str, moments: Moments | None, order: str) -> _Values:
    if moments is None:
        return {f"{side}_{part}": np.nan for part in ("day", "clock", "offset")} | {
            f"{side}_fault": np.int8(0)
        }
    day = moments.midnights(order)
    clock = np.where(moments.is_blank, np.nan, moments.clock)
    is_read = moments.has_date | (moments.has_clock & (side == "end"))
    is_impossible = (moments.has_date & np.isnan(day)) | (moments.has_clock & np.isnan(clock))
    fault = np.select([moments.is_blank, ~is_read, is_impossible], [0, UNREADABLE, IMPOSSIBLE], 0)
    return {
        f"{side}_day": day,
        f"{side}_clock": clock,
        f"{side}_offset": moments.offset,
        f"{side}_fault": fault.astype(np.int8),
    }


def _drop_idle_midnights(columns: _Values) -> None:
    """A database that has only dates still prints 00:00:00 after each."""
    clocks = [np.asarray(columns[f"{side}_clock"]) for side in ("start", "end")]
    if not any((clock > 0).any() for clock in clocks):
        columns.update(
            start_clock=np.nan,
            end_clock=np.where(np.isnan(np.asarray(columns["end_day"])), clocks[1], np.nan),
        )


def _unread(grid: Grid, moments: dict[str, Moments], columns: _Values) -> pd.Series:
    """The text of the times that could not be read, which tells one such row from another."""
    unread = pd.Series(grid.joined([]), dtype="str")
    for side, each in moments.items():
        if (is_faulty := columns[f"{side}_fault"] > 0).any():
            unread += pd.Series(each.text, dtype="str").where(is_faulty, "")
    return unread


def _spans(start: Moments, end: Moments, order: str) -> tuple[Floats, Bools]:
    """From start to end, unrepaired, and whether both have a clock time."""
    start_day, end_day = start.midnights(order), end.midnights(order)
    days = np.where(end.has_date, end_day - start_day, 0)
    is_timed = start.has_clock & end.has_clock
    return np.where(end.is_blank, np.nan, days + np.where(is_timed, end.clock - start.clock, 0)), is_timed


def _agreement(
    moments: dict[str, Moments], durations: Durations | None, order: str, unit: str | None, mark: str
) -> int:
    """In how many rows the stated duration matches the start and the end, if they are read so."""
    if len(moments) < 2 or not durations or (unit is None and durations.is_bare.any()):
        return 0
    stated, (span, is_timed) = (
        durations.seconds(unit or "hours", mark),
        _spans(moments["start"], moments["end"], order),
    )
    span = np.where(is_timed & (span < 0), span + DAY, span)
    tolerance = np.where(is_timed, np.minimum(CONFLICT_SECONDS, span / 2), DAY - 1)
    return int(
        ((np.abs(span - stated) <= tolerance) & (stated > 0) & (is_timed | moments["end"].has_date)).sum()
    )


def _refuse_lone_clock(grid: Grid, start: Moments, end: Moments) -> None:
    if end.has_clock.any() and not end.has_date.any() and not start.has_clock.any():
        cause = (
            f'"{end.name}" gives the clock time of the end, but no column was found for that of the start.'
        )
        remedy = 'Set start = ["<date>", "<time>"], or end = [], under [sources.columns] in wearout.toml.'
        raise UnsettledError(grid.file, cause, remedy)


def _refuse_swapped(grid: Grid, start: Moments, end: Moments, order: str, stated: Floats) -> None:
    """Many stops may cross midnight, but not most of them with a length of nearly a day."""
    span, is_timed = _spans(start, end, order)
    is_overnight = is_timed & (
        (span <= -12 * HOUR) & (span > -DAY) | (np.abs(span + DAY - stated) <= CONFLICT_SECONDS)
    )
    backwards = int(((span < 0) & ~is_overnight).sum())
    if backwards >= 3 and backwards > 2 * (span > 0).sum():
        cause = (
            f'"{end.name}" is before "{start.name}" in {backwards:,} rows, '
            "so they may be the other way round."
        )
        raise UnsettledError(grid.file, cause, "Set start and end under [sources.columns] in wearout.toml.")


def _as_minutes_if_told(
    durations: Durations, seconds: Floats, field: Field, conventions: Conventions
) -> Floats:
    """1:30 is an hour and a half, unless the header says mm:ss."""
    words = field.header.words + tuple(field.note.lower().strip("[]()").split(":"))
    if "ss" in words and not {"h", "hh"} & set(words):
        return np.where(durations.has_one_colon, np.round(seconds / 60), seconds)
    is_all_colons = durations.has_one_colon.any() and not durations.is_bare.any()
    if (
        is_all_colons
        and field.header.unit == "minutes"
        and not {"h", "hh", "hours"} & set(words)
        and not conventions.source.duration_unit
    ):
        cause = f'"{field.name}" says minutes, so {field.profile.texts[0]} could be h:mm or mm:ss.'
        raise UnsettledError(
            conventions.grid.file,
            cause,
            f'For mm:ss, write that in the header. For h:mm, set duration_unit = "hours" {SET_IT}',
        )
    return seconds

"""A file's starts, ends and durations, read together, since each can settle how the others are meant.

Times are wall times in seconds (see `localtime`).
"""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from wearout.transforms.core.arrays import Bools, Floats
from wearout.transforms.core.localtime import DAY, HOUR
from wearout.transforms.core.threads import thread_map
from wearout.transforms.ingest.layout.grid import Field, Grid, Roles, names_of
from wearout.transforms.ingest.notes import Doubt, Message, Option, UndecidedError, as_it_is, quote
from wearout.transforms.ingest.rows.conventions import SET_IT, Conventions
from wearout.transforms.ingest.rows.timestamps import (
    CONFLICT_SECONDS,
    IMPOSSIBLE,
    UNREADABLE,
    Timestamps,
    duration_cells,
    matches_span,
    spans_between,
)
from wearout.transforms.ingest.values.durations import Durations
from wearout.transforms.ingest.values.numbers import MARKS, Numbers

_Values = dict[str, Any]


def read_times(mapping: Roles, conventions: Conventions, other_numbers: list[Numbers]) -> _Values:
    """For each side its `day`, `clock`, `offset` and `fault`, and the `duration` with its fault."""
    grid = conventions.grid
    sides = [side for side in ("start", "end") if mapping[side]]
    read = thread_map(lambda side: Timestamps(grid, mapping[side]), sides, f"reading times in {grid.file}")
    times = dict(zip(sides, read, strict=True))
    durations = Durations(duration_cells(grid, mapping["duration"])) if mapping["duration"] else None
    if "start" not in times and durations is None:
        times = {"start": times["end"]}  # The log's only time stands for the event's.

    stated = conventions.stated_unit(mapping["duration"][0]) if durations else None
    fallback = [Timestamps(grid, fields)] if (fields := mapping["fallback_start"]) else []
    order = conventions.date_order(
        [*times.values(), *fallback], lambda each: _agreement(times, durations, each, stated, ".")
    )
    columns: _Values = {"duration": np.nan, "duration_fault": False}
    if durations:
        columns |= _duration_columns(
            mapping["duration"][0], durations, times, order, conventions, other_numbers
        )
    if len(times) == 2:
        _refuse_lone_clock(grid, times["start"], times["end"])
        if "backwards" not in conventions.source.confirmed:
            _refuse_swapped(grid, mapping, times["start"], times["end"], order, columns["duration"])
    for side in ("start", "end"):
        columns |= {f"has_{side}_column": side in times, **_time_columns(side, times.get(side), order)}
    columns["is_from_fallback"] = (
        _fall_back(columns, _time_columns("start", fallback[0], order)) if fallback else False
    )
    _drop_idle_midnights(columns)
    return columns | {"unread": _unread(grid, times, columns)}


def _fall_back(columns: _Values, fallback: _Values) -> Bools:
    """Give the fallback's start to the rows that have none, and no end and duration to derive one from.

    Their end goes, since the time from a notice to the end of its job is not that of a stop.
    """
    is_derivable = ~np.isnan(columns["end_day"] + columns["duration"])
    is_blank = np.isnan(columns["start_day"]) & (
        (columns["start_fault"] == 0) | ~np.isnan(columns["start_clock"])
    )
    is_taken: Bools = (
        is_blank & (columns["start_fault"] != IMPOSSIBLE) & ~is_derivable & ~np.isnan(fallback["start_day"])
    )
    # A real clock time beside a blank date lacks only the day.
    keeps_clocks = is_taken & (columns["start_clock"] > 0)
    for name, values in fallback.items():
        columns[name] = np.where(is_taken & ~(keeps_clocks & (name == "start_clock")), values, columns[name])
    for name in ("end_day", "end_clock"):
        columns[name] = np.where(is_taken & ~keeps_clocks, np.nan, columns[name])
    return is_taken


def _duration_columns(
    field: Field,
    durations: Durations,
    times: dict[str, Timestamps],
    order: str,
    conventions: Conventions,
    other_numbers: list[Numbers],
) -> _Values:
    """Empty where the clock times make it needless to ask for a unit."""
    agreement = partial(_agreement, times, durations, order)
    unit: str | None = "hours"
    if durations.needs_unit:
        unit = conventions.duration_unit(field, lambda each: max(agreement(each, mark) for mark in MARKS))
    if not unit and (len(times) < 2 or not times["end"].has_clock.any()):
        unit = conventions.likeliest_unit(field, durations.numbers)
    if unit:
        mark = conventions.decimal(field, durations.numbers, other_numbers, partial(agreement, unit))
        seconds = _as_minutes_if_told(durations, durations.seconds(unit, mark), field, conventions)
        return {"duration": seconds, "duration_fault": np.isnan(seconds) & ~durations.is_blank}
    evidence = f'"{field.name}" matches the clock times in no unit, so they alone are used'
    conventions.notes.guess("duration_unit", "", evidence, is_lasting=False)
    return {}


def _time_columns(side: str, times: Timestamps | None, order: str) -> _Values:
    if times is None:
        return {f"{side}_{part}": np.nan for part in ("day", "clock", "offset")} | {
            f"{side}_fault": np.int8(0)
        }
    day = times.midnights(order)
    clock = np.where(times.is_blank, np.nan, times.clock)
    is_read = times.has_date | (times.has_clock & (side == "end"))
    is_impossible = (times.has_date & np.isnan(day)) | (times.has_clock & np.isnan(clock))
    fault = np.select([times.is_blank, ~is_read, is_impossible], [0, UNREADABLE, IMPOSSIBLE], 0)
    return {
        f"{side}_day": day,
        f"{side}_clock": clock,
        f"{side}_offset": times.offset,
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


def _unread(grid: Grid, times: dict[str, Timestamps], columns: _Values) -> pd.Series:
    """The text of the times that could not be read, which tells one such row from another."""
    unread = pd.Series(grid.joined([]), dtype="str")
    for side, each in times.items():
        if (is_faulty := columns[f"{side}_fault"] > 0).any():
            unread += pd.Series(each.text, dtype="str").where(is_faulty, "")
    return unread


def _agreement(
    times: dict[str, Timestamps], durations: Durations | None, order: str, unit: str | None, mark: str
) -> int:
    """In how many rows the stated duration matches the start and the end, if they are read so."""
    if len(times) < 2 or not durations or (unit is None and durations.needs_unit):
        return 0
    stated, (span, is_timed) = (
        durations.seconds(unit or "hours", mark),
        spans_between(times["start"], times["end"], order),
    )
    span = np.where(is_timed & (span < 0), span + DAY, span)
    is_near = (np.abs(span - stated) < DAY) & (stated > 0) & times["end"].has_date
    return int(np.where(is_timed, matches_span(span, stated), is_near).sum())


def _refuse_lone_clock(grid: Grid, start: Timestamps, end: Timestamps) -> None:
    if end.has_clock.any() and not end.has_date.any() and not start.has_clock.any():
        cause = (
            f'"{end.name}" gives the clock time of the end, but no column was found for that of the start.'
        )
        remedy = 'Set start = ["<date>", "<time>"], or end = [], under [sources.columns] in wearout.toml.'
        text = Message(
            "{column} has the time of the end, but no column has that of the start. Should it be left out?",
            column=quote([end.name]),
        )
        option = Option("no_end", Message("Leave it out"), {"columns.end": []})
        raise UndecidedError(grid.file, cause, remedy, Doubt("lone_end", text, [option]))


def _refuse_swapped(
    grid: Grid, mapping: Roles, start: Timestamps, end: Timestamps, order: str, stated: Floats
) -> None:
    """Many stops may cross midnight, but not most of them with a length of nearly a day."""
    span, is_timed = spans_between(start, end, order)
    is_overnight = is_timed & (
        (span <= -12 * HOUR) & (span > -DAY) | (np.abs(span + DAY - stated) <= CONFLICT_SECONDS)
    )
    backwards = int(((span < 0) & ~is_overnight).sum())
    if backwards >= 3 and backwards > 2 * (span > 0).sum():
        cause = (
            f'"{end.name}" is before "{start.name}" in {backwards:,} rows, '
            "so they may be the other way round."
        )
        # A date that only the start has stays with the start.
        day = [] if end.has_date.any() else mapping["start"][:-1]
        swapped = {
            "columns.start": names_of(day + mapping["end"]),
            "columns.end": names_of(mapping["start"][len(day) :]),
        }
        options = [Option("swap", Message("They are the other way round"), swapped), as_it_is("backwards")]
        text = Message(
            "{end} is mostly before {start}. Are they the other way round?",
            end=quote([end.name]),
            start=quote([start.name]),
        )
        remedy = "Set start and end under [sources.columns] in wearout.toml."
        raise UndecidedError(grid.file, cause, remedy, Doubt("backwards", text, options))


def _as_minutes_if_told(
    durations: Durations, seconds: Floats, field: Field, conventions: Conventions
) -> Floats:
    """1:30 is an hour and a half, unless the header says mm:ss."""
    words = field.header.words + tuple(field.note.lower().strip("[]()").split(":"))
    if "ss" in words and not {"h", "hh"} & set(words):
        return np.where(durations.has_one_colon, np.round(seconds / 60), seconds)
    is_all_colons = durations.has_one_colon.any() and not durations.needs_unit
    if (
        is_all_colons
        and field.header.unit == "minutes"
        and not {"h", "hh", "hours"} & set(words)
        and not conventions.source.duration_unit
    ):
        cause = f'"{field.name}" says minutes, so {field.profile.texts[0]} could be h:mm or mm:ss.'
        raise UndecidedError(
            conventions.grid.file,
            cause,
            f'For mm:ss, write that in the header. For h:mm, set duration_unit = "hours" {SET_IT}',
            Doubt(
                "duration_unit",
                Message(
                    "Is {value} in {column} hours and minutes?",
                    value=field.profile.texts[0],
                    column=quote([field.name]),
                ),
                [Option("hours", Message("Yes"), {"duration_unit": "hours"})],
            ),
        )
    return seconds

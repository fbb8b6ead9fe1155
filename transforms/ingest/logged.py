"""One file of stops in, its rows as they were logged out: typed, but not yet judged.

Times are wall times in seconds (see `localtime`). A cell that cannot be read leaves a fault beside its
value, so that a correction of that one field clears it.
"""

import re
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from wearout.transforms.arrays import Bools, Floats
from wearout.transforms.errors import UnsettledError
from wearout.transforms.ingest.columns import Mapping, map_columns
from wearout.transforms.ingest.conventions import SET_IT, Conventions
from wearout.transforms.ingest.grid import Field, Grid, Guess
from wearout.transforms.ingest.kinds import kinds_of
from wearout.transforms.ingest.moments import Moments
from wearout.transforms.ingest.spellings import as_names, by_distinct
from wearout.transforms.ingest.times import CONFLICT_SECONDS, IMPOSSIBLE, UNREADABLE
from wearout.transforms.ingest.values.durations import Durations
from wearout.transforms.ingest.values.numbers import Numbers
from wearout.transforms.ingest.values.shapes import Cells
from wearout.transforms.localtime import DAY, HOUR
from wearout.transforms.site.names import name_key
from wearout.transforms.site.source import Source


@dataclass(frozen=True)
class Log:
    grid: Grid
    mapping: Mapping
    rows: pd.DataFrame

    @property
    def unmapped(self) -> list[Field]:
        return [
            field for field in self.grid.fields if not any(field in used for used in self.mapping.values())
        ]


def read_log(grid: Grid, source: Source, guesses: list[Guess]) -> Log:
    mapping = map_columns(grid, source.columns, guesses)
    text = {role: grid.joined(fields) for role, fields in mapping.items() if role not in ("start", "end")}
    text |= {role: _as_digits(text[role], role == "id") for role in ("id", "asset", "component", "kind")}
    rows = pd.DataFrame(
        {
            "work_order": _without_nulls(text["id"]),
            "asset": as_names(text["asset"], is_asset=True),
            "component": as_names(text["component"]),
            "mode": as_names(text["mode"]),
            "code": as_names(text["kind"]),
            "description": _without_nulls(text["description"]),
            **_amounts_and_times(grid, mapping, Conventions(grid, source, guesses)),
            "has_asset_column": bool(mapping["asset"]),
            "is_shifted": False if grid.overflow is None else pc.binary_length(grid.overflow).to_numpy() > 0,
            "is_filtered": filtered(grid, source),
        },
        copy=False,
    )
    rows["kind"] = "failure"
    if mapping["kind"]:
        position, codes = pd.factorize(rows["code"])
        kinds = kinds_of(list(codes), mapping["kind"][0], source.kinds, guesses)
        rows["kind"] = pd.array([kind or "" for kind in kinds], "str").take(position)
    return Log(grid, mapping, rows)


def filtered(grid: Grid, source: Source) -> Bools:
    """Rows that `include` or `exclude` leaves out."""
    is_out = np.zeros(len(grid), bool)
    for setting, filters in (("include", source.include), ("exclude", source.exclude)):
        for column, values in filters.items():
            keys = by_distinct(grid.field(column, setting).cells, name_key)
            is_out |= keys.isin([name_key(value) for value in values]).to_numpy() == (setting == "exclude")
    return is_out


def _amounts_and_times(grid: Grid, mapping: Mapping, conventions: Conventions) -> dict[str, Any]:
    with ThreadPoolExecutor(2) as pool:
        parsing = {
            side: pool.submit(Moments, grid, mapping[side]) for side in ("start", "end") if mapping[side]
        }
        durations = Durations(grid.joined(mapping["duration"])) if mapping["duration"] else None
        costs = Numbers(grid.joined(mapping["cost"])) if mapping["cost"] else None
    moments = {side: each.result() for side, each in parsing.items()}
    numbers = [each for each in (durations and durations.numbers, costs) if each]
    if "start" not in moments and durations is None:
        moments = {"start": moments["end"]}  # The log's only time stands for the event's.

    def agreement(order: str, unit: str | None, mark: str) -> int:
        if len(moments) < 2 or not durations or (unit is None and durations.is_bare.any()):
            return 0
        return _agreement(moments["start"], moments["end"], order, durations.seconds(unit or "hours", mark))

    stated = conventions.stated_unit(mapping["duration"][0]) if durations else None
    order = conventions.date_order(list(moments.values()), lambda each: agreement(each, stated, "."))
    columns: dict[str, Any] = {
        "duration": np.nan,
        "duration_fault": False,
        "cost": np.nan,
        "cost_fault": False,
    }
    for side in ("start", "end"):
        columns[f"has_{side}_column"] = side in moments
        columns |= _time_columns(side, moments.get(side), order)
    if durations:
        field = mapping["duration"][0]
        unit = (
            "hours"
            if not durations.is_bare.any()
            else conventions.duration_unit(
                field, lambda each: max(agreement(order, each, mark) for mark in ".,")
            )
        )
        if unit:
            mark = conventions.decimal(
                field, durations.numbers, numbers, lambda each: agreement(order, unit, each)
            )
            seconds = _as_minutes_if_told(durations, durations.seconds(unit, mark), field, conventions)
            columns |= {"duration": seconds, "duration_fault": np.isnan(seconds) & ~durations.is_blank}
        elif len(moments) < 2 or not moments["end"].has_clock.any():
            cause = f'"{field.name}" does not say whether {field.profile.texts[0]} is minutes or hours.'
            raise UnsettledError(grid.file, cause, f'Set duration_unit = "minutes" or "hours" {SET_IT}')
        else:
            evidence = f'"{field.name}" matches the clock times in no unit, so they alone are used'
            conventions.guesses.append(Guess("duration_unit", "", evidence, is_lasting=False))
    if costs:
        cost = costs.values(conventions.decimal(mapping["cost"][0], costs, numbers))
        cost = np.where(np.abs(cost) < 1e16, cost, np.nan)
        columns |= {"cost": cost, "cost_fault": np.isnan(cost) & ~costs.is_blank}
    if len(moments) == 2:
        _refuse_lone_clock(grid, moments["start"], moments["end"])
        _refuse_swapped(grid, moments["start"], moments["end"], order, columns["duration"])
    _drop_idle_midnights(columns)
    columns["unread"] = _unread(grid, moments, columns)
    return columns


def _time_columns(side: str, moments: Moments | None, order: str) -> dict[str, Any]:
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


def _drop_idle_midnights(columns: dict[str, Any]) -> None:
    """A database that has only dates still prints 00:00:00 after each."""
    clocks = [np.asarray(columns[f"{side}_clock"]) for side in ("start", "end")]
    if not any((clock > 0).any() for clock in clocks):
        columns.update(
            start_clock=np.nan,
            end_clock=np.where(np.isnan(np.asarray(columns["end_day"])), clocks[1], np.nan),
        )


def _unread(grid: Grid, moments: dict[str, Moments], columns: dict[str, Any]) -> pd.Series:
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


def _agreement(start: Moments, end: Moments, order: str, stated: Floats) -> int:
    span, is_timed = _spans(start, end, order)
    span = np.where(is_timed & (span < 0), span + DAY, span)
    tolerance = np.where(is_timed, np.minimum(CONFLICT_SECONDS, span / 2), DAY - 1)
    return int(((np.abs(span - stated) <= tolerance) & (stated > 0) & (is_timed | end.has_date)).sum())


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


def _as_digits(cells: Cells, may_be_grouped: bool) -> Cells:
    """A column of numbers that are names may have been saved as 1001.0, or an order number as 10,000,411."""
    formatted = r"^\d+\.0$" + r"|^\d{1,3}([^\w-]\d{3}){2,}$" * may_be_grouped
    sample = [text for text in cells.slice(0, 200).to_pylist() if text]
    if not sample or not all(re.match(formatted, text) for text in sample):
        return cells
    digits = pc.replace_substring_regex(cells, r"\.0$|\D", "")
    return pc.if_else(pc.match_substring_regex(cells, formatted), digits, cells)


def _without_nulls(cells: Cells) -> pd.Series:
    texts = pd.Series(cells, dtype="str")
    is_null = texts.isin(["NULL", "null", "\\N", "#N/A", "N/A", "-"])
    return texts.mask(is_null, "") if is_null.any() else texts

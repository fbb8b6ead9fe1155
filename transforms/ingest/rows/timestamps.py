"""Puts a start, an end or a duration together from its columns."""

from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from wearout.transforms.core.arrays import Bools, Floats
from wearout.transforms.core.errors import InputError
from wearout.transforms.ingest import vocabulary
from wearout.transforms.ingest.layout.grid import Field, Grid, join_cells
from wearout.transforms.ingest.values.clocks import Clocks
from wearout.transforms.ingest.values.dates import Dates
from wearout.transforms.ingest.values.shapes import Cells, are_filled

CONFLICT_SECONDS = 180
"""A stated duration may be rounded to a tenth of an hour."""

UNREADABLE, IMPOSSIBLE = 1, 2
"""The faults of a start or an end."""


class Timestamps:
    """A start or an end, read as far as it can be without knowing the order of day and month."""

    def __init__(self, grid: Grid, fields: list[Field]) -> None:
        date_fields, clock_field = _date_and_clock(_with_one_clock(fields))
        self.name = fields[0].name
        self.text = grid.joined(date_fields + ([clock_field] if clock_field else []))
        self.is_day_month_year = len(date_fields) == 3 and date_fields[0].header.has("day")
        self._dates = dates = Dates(grid.joined(_as_whole_numbers(date_fields))) if date_fields else None
        self._midnights: dict[str, Floats] = {}

        none, nan = np.zeros(len(grid), bool), np.full(len(grid), np.nan)
        self.needs_order: Bools = dates.needs_order & ~dates.is_blank if dates else none
        self.has_short_year: Bools = dates.has_short_year if dates else none
        self.has_date: Bools = dates.is_date & ~dates.is_blank if dates else none
        self.is_blank: Bools = dates.is_blank if dates else ~none
        self.has_clock: Bools = dates.has_clock if dates else none
        self.clock: Floats = dates.clock if dates else nan
        self.offset: Floats = dates.offset if dates else nan
        if clock_field:
            self._take_clock(_read_clocks(grid, clock_field), ~none if dates is None else self.has_date)
        elif dates and (is_odd := ~dates.is_date & ~dates.is_blank).any():
            # Among full timestamps, an end on the same day may be written as a clock time alone.
            clocks = Clocks(self.text)
            self._take_clock(clocks, is_odd & clocks.is_spelt)

    def midnights(self, order: str) -> Floats:
        if order not in self._midnights:
            days = self._dates.midnights(order) if self._dates else np.nan
            self._midnights[order] = np.where(self.has_date, days, np.nan)
        return self._midnights[order]

    def _take_clock(self, clocks: Clocks, where: Bools) -> None:
        where = where & ~clocks.is_blank
        self.is_blank = self.is_blank & ~where
        self.has_clock = self.has_clock | where
        self.clock = np.where(where, clocks.seconds, self.clock)
        self.offset = np.where(where, clocks.offset, self.offset)


def spans_between(start: Timestamps, end: Timestamps, order: str) -> tuple[Floats, Bools]:
    """Return the seconds from start to end, unrepaired, and whether both have a clock time."""
    start_day, end_day = start.midnights(order), end.midnights(order)
    days = np.where(end.has_date, end_day - start_day, 0)
    is_timed = start.has_clock & end.has_clock
    return np.where(end.is_blank, np.nan, days + np.where(is_timed, end.clock - start.clock, 0)), is_timed


def matches_span(spans: Floats, lengths: Floats) -> Bools:
    """Tell where a stated duration is the time from start to end, but for rounding."""
    return (np.abs(spans - lengths) <= np.minimum(CONFLICT_SECONDS, spans / 2)) & (lengths > 0)


def duration_cells(grid: Grid, fields: list[Field]) -> Cells:
    """Join a number and its unit, or hours and minutes, into one text."""
    if len(fields) != 2 or not fields[1].profile.is_number:
        return grid.joined(fields)
    hours, minutes = (
        pc.replace_substring_regex(field.cells, r"^(.+)$", rf"\1 {unit}")
        for field, unit in zip(fields, ("h", "min"), strict=True)
    )
    return join_cells([hours, minutes])


def is_half_day(field: Field) -> bool:
    """Tell whether the column holds AM and PM."""
    return field.profile.share_in(vocabulary.texts("am") | vocabulary.texts("pm") | {"a", "p"}) > 0.9


def _with_one_clock(fields: list[Field]) -> list[Field]:
    """Join an hour, its minute, and AM or PM, where each has a column."""
    halves = [field.cells for field in fields[-1:] if len(fields) > 1 and is_half_day(field)]
    fields = fields[: len(fields) - len(halves)]
    if len(fields) in (2, 3, 5) and fields[-1].header.unit == "minutes" and fields[-2].profile.is_number:
        hour, minute = fields[-2].cells, pc.utf8_lpad(fields[-1].cells, 2, "0")
        cells = pc.if_else(are_filled(hour), join_cells([hour, minute], ":"), hour)
        fields = [*fields[:-2], replace(fields[-2], cells=cells)]
    if halves:
        clocks = fields[-1].cells
        fields = [
            *fields[:-1],
            replace(fields[-1], cells=pc.if_else(are_filled(clocks), join_cells([clocks, *halves]), clocks)),
        ]
    return fields


def _date_and_clock(fields: list[Field]) -> tuple[list[Field], Field | None]:
    first = fields[0].profile
    if len(fields) == 1:
        return ([], fields[0]) if first.could_be_clock and not first.could_be_date else (fields, None)
    if len(fields) == 2 and first.is_clock:
        return fields[1:], fields[0]
    return (fields, None) if len(fields) == 3 else (fields[:-1], fields[-1])


def _as_whole_numbers(fields: list[Field]) -> list[Field]:
    """A day or a year in a column of its own may be formatted as 4.0 or 2,006."""
    if len(fields) < 3:
        return fields
    marks = r"^(\d+)[.,]0{1,2}$|^(\d)[^\w](\d{3})$"
    return [
        replace(field, cells=pc.replace_substring_regex(field.cells, marks, r"\1\2\3")) for field in fields
    ]


def _read_clocks(grid: Grid, field: Field) -> Clocks:
    clocks = Clocks(field.cells)
    if clocks.is_ambiguous.any():
        at = int(clocks.is_ambiguous.argmax())
        cause = (
            f'the time {field.cells[at]} in "{field.name}" could have minutes or a fraction of an hour '
            "after the mark."
        )
        raise InputError(f"{grid.file}, {grid.place(at)}", cause, "Write the times in that column like 6:30.")
    return clocks

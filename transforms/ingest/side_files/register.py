"""`items.csv` in, the `register` table out."""

from datetime import date, timedelta

import numpy as np
import pandas as pd

from wearout.transforms.core.errors import InputError
from wearout.transforms.core.localtime import day_of, to_instants, to_timestamps, wall_of
from wearout.transforms.ingest.side_files.small_tables import SmallFile, read_small_file
from wearout.transforms.ingest.values.dates import Dates
from wearout.transforms.ingest.values.numbers import MARKS, Numbers
from wearout.transforms.ingest.values.shapes import to_cells
from wearout.transforms.settings.inputs import InputFile
from wearout.transforms.settings.items import PINNED_NUMBERS, Item
from wearout.transforms.settings.names import name_key

_TEXTS = ("asset", "component", "type", "consequence")
_NUMBERS = (
    "preventive_cost",
    "failure_cost",
    "preventive_hours",
    "crew_size",
    "inspection_hours",
    "current_interval_hours",
    *PINNED_NUMBERS,
)
_CHOICES = ("family", "current_task", "policy")
_DATES = ("installed", "retired", "last_done")


def read_register(file: InputFile | None, zone: str) -> tuple[pd.DataFrame, list[str]]:
    """The register, and a note if the file has columns that are not used."""
    items: dict[tuple[str, str], Item] = {}
    small = read_small_file(file, Item) if file else SmallFile("", {}, [], None)
    _standardise_numbers(small)
    _standardise_dates(small)
    for number, item in small.validated(Item):
        if items.setdefault((name_key(item.asset), name_key(item.component)), item) is not item:
            cause = f'"{f"{item.asset} {item.component}".strip()}" is listed twice.'
            raise InputError(f"{small.name}, row {number}", cause, "Keep one of the rows.")

    def instants(days: list[date | None], later: timedelta) -> pd.DatetimeIndex:
        wall = np.array([wall_of(day + later) if day else np.nan for day in days], float)
        return to_timestamps(to_instants(wall, zone)[0], zone)

    listed = list(items.values())
    register = pd.DataFrame(
        {name: pd.array([getattr(item, name) or "" for item in listed], "str") for name in _TEXTS}
        | {name: np.array([getattr(item, name) for item in listed], float) for name in _NUMBERS}
        | {name: pd.array([getattr(item, name) for item in listed], "str") for name in _CHOICES}
        | {"last_done_at": instants([item.last_done for item in listed], timedelta())}
        | {"installed_at": instants([item.installed for item in listed], timedelta())}
        | {"retired_at": instants([item.retired for item in listed], timedelta(days=1))}
    )
    unused = f"{small.name}: these columns are not used: {', '.join(small.unused)}."
    return register, [unused] * bool(small.unused)


def _filled(small: SmallFile, columns: tuple[str, ...]) -> list[tuple[int, str, str]]:
    return [
        (number, name, row[name]) for number, row in small.rows.items() for name in columns if name in row
    ]


def _standardise_numbers(small: SmallFile) -> None:
    cells = _filled(small, _NUMBERS)
    numbers = Numbers(to_cells([text for _, _, text in cells]))
    voted = [mark for mark in MARKS if numbers.votes(mark)]
    mark = voted[0] if len(voted) == 1 else small.decimal
    for (number, name, text), value, is_ambiguous in zip(
        cells, numbers.values(mark or "."), numbers.is_ambiguous, strict=True
    ):
        if is_ambiguous and not mark:
            place = f"{small.name}, row {number}, {name}"
            raise InputError(
                place, f"{text} could have decimals or thousands.", "Write it without a mark for thousands."
            )
        small.rows[number][name] = text if np.isnan(value) else str(value)


def _standardise_dates(small: SmallFile) -> None:
    """A spreadsheet rewrites dates in its own way when it saves. That is fine while the order is plain."""
    cells = _filled(small, _DATES)
    dates = Dates(to_cells([text for _, _, text in cells]))
    days = dates.plain_midnights()
    for (number, name, text), day, is_blank in zip(cells, days, dates.is_blank, strict=True):
        if is_blank:
            del small.rows[number][name]
        elif np.isnan(day):
            place = f"{small.name}, row {number}, {name}"
            raise InputError(place, f'"{text}" is no plain date.', "Write it like 2019-03-31.")
        else:
            small.rows[number][name] = day_of(day, "UTC").isoformat()

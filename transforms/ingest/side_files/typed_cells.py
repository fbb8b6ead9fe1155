"""Read the numbers and dates of a small file, however a spreadsheet has written them."""

from datetime import date, timedelta

import numpy as np
import pandas as pd

from wearout.transforms.core.errors import InputError
from wearout.transforms.core.localtime import day_of, to_instants, to_timestamps, wall_of
from wearout.transforms.ingest.side_files.small_tables import SmallFile
from wearout.transforms.ingest.values.dates import Dates
from wearout.transforms.ingest.values.numbers import MARKS, Numbers
from wearout.transforms.ingest.values.shapes import to_cells


def day_starts(days: list[date | None], zone: str, days_later: int = 0) -> pd.DatetimeIndex:
    wall = np.array([wall_of(day + timedelta(days_later)) if day else np.nan for day in days], float)
    return to_timestamps(to_instants(wall, zone)[0], zone)


def _filled(small: SmallFile, columns: tuple[str, ...]) -> list[tuple[int, str, str]]:
    return [
        (number, name, row[name]) for number, row in small.rows.items() for name in columns if name in row
    ]


def standardise_numbers(small: SmallFile, columns: tuple[str, ...]) -> None:
    cells = _filled(small, columns)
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


def standardise_dates(small: SmallFile, columns: tuple[str, ...]) -> None:
    """A spreadsheet rewrites dates in its own way when it saves. That is fine while the order is plain."""
    cells = _filled(small, columns)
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

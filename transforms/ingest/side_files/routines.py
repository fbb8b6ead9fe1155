"""Read `routines.csv` into the table `stated_routines`."""

import numpy as np
import pandas as pd

from wearout.transforms.core.errors import InputError
from wearout.transforms.ingest.side_files.small_tables import SmallFile, read_small_file
from wearout.transforms.ingest.side_files.typed_cells import (
    day_starts,
    standardise_dates,
    standardise_numbers,
)
from wearout.transforms.settings.inputs import InputFile
from wearout.transforms.settings.names import name_key
from wearout.transforms.settings.side_files.routines import UNIT_HOURS, StatedRoutine

_ALIASES = {"equipment": "asset"}
"""As the load sheet heads them."""


def read_routines(file: InputFile | None, zone: str) -> tuple[pd.DataFrame, list[str]]:
    """Return the table, and a note if the file has columns that are not used."""
    small = read_small_file(file, StatedRoutine, _ALIASES) if file else SmallFile("", {}, [], None)
    standardise_numbers(small, ("cycle", "hours", "crew_size"))
    standardise_dates(small, ("last_done",))
    rows, seen = dict(small.validated(StatedRoutine)), dict[tuple[str, ...], int]()
    for number, row in rows.items():
        first = seen.setdefault(tuple(map(name_key, (row.asset, row.component, row.task))), number)
        if first != number:
            cause = f'"{row.task}" is in row {first} too, for the same asset and component.'
            raise InputError(f"{small.name}, row {number}", cause, "Keep one, or give each its own task.")

    listed = list(rows.values())
    texts = ("asset", "component", "task", "logged_as")
    hours = [row.cycle * UNIT_HOURS[row.unit] if row.cycle and row.unit else np.nan for row in listed]
    table = pd.DataFrame({name: pd.array([getattr(row, name) for row in listed], "str") for name in texts})
    return table.assign(
        row_number=np.array(list(rows), int),
        interval_hours=np.array(hours, float),
        is_running_time=np.array([row.unit == "hours" for row in listed], bool),
        last_done_at=day_starts([row.last_done for row in listed], zone),
        trade=pd.array([row.trade or None for row in listed], "str"),
        job_hours=np.array([row.hours for row in listed], float),
        crew_size=np.array([row.crew_size for row in listed], float),
        is_dropped=np.array([row.dropped for row in listed], bool),
    ), small.notes

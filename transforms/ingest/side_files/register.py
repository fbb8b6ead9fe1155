"""`items.csv` in, the `register` table out."""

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
from wearout.transforms.settings.side_files.items import PINNED_NUMBERS, Item
from wearout.transforms.settings.side_files.routines import ROUTINES_FILE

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
    standardise_numbers(small, _NUMBERS)
    standardise_dates(small, _DATES)
    for number, item in small.validated(Item):
        if items.setdefault((name_key(item.asset), name_key(item.component)), item) is not item:
            cause = f'"{f"{item.asset} {item.component}".strip()}" is listed twice.'
            remedy = f"Keep one of the rows. To give an item several jobs, list them in {ROUTINES_FILE}."
            raise InputError(f"{small.name}, row {number}", cause, remedy)

    listed = list(items.values())
    register = pd.DataFrame(
        {name: pd.array([getattr(item, name) or "" for item in listed], "str") for name in _TEXTS}
        | {name: np.array([getattr(item, name) for item in listed], float) for name in _NUMBERS}
        | {name: pd.array([getattr(item, name) for item in listed], "str") for name in _CHOICES}
        | {"last_done_at": day_starts([item.last_done for item in listed], zone)}
        | {"installed_at": day_starts([item.installed for item in listed], zone)}
        | {"retired_at": day_starts([item.retired for item in listed], zone, days_later=1)}
    )
    return register, small.notes

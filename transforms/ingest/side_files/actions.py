"""Read `actions.csv` into the table `noted_actions`."""

import numpy as np
import pandas as pd

from wearout.transforms.ingest.side_files.small_tables import SmallFile, read_small_file
from wearout.transforms.ingest.side_files.typed_cells import day_starts, standardise_dates
from wearout.transforms.settings.inputs import InputFile
from wearout.transforms.settings.side_files.actions import NotedAction
from wearout.transforms.tables.ingest import NOTED_ACTION

_ALIASES = {"insight": "insight_id", "id": "insight_id", "due_date": "due", "done_date": "done"}


def read_actions(file: InputFile | None, zone: str) -> tuple[pd.DataFrame, list[str]]:
    """Return the table, and a note if the file has columns that are not used."""
    small = read_small_file(file, NotedAction, _ALIASES) if file else SmallFile("", {}, [], None)
    standardise_dates(small, ("due", "done"))
    rows = dict(small.validated(NotedAction))
    texts = {
        each.name: pd.array([getattr(row, each.name) for row in rows.values()], "str")
        for each in NOTED_ACTION
    }
    return pd.DataFrame(texts).assign(
        row_number=np.array(list(rows), int),
        due_at=day_starts([row.due for row in rows.values()], zone),
        done_at=day_starts([row.done for row in rows.values()], zone),
    ), small.notes

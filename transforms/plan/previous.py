"""Read the tables that the previous period's run hands on."""

import pandas as pd

from wearout.transforms.settings.inputs import Previous
from wearout.transforms.tables.catalogue import TABLES
from wearout.transforms.tables.schema import from_parquet, to_frame


def read_previous(previous: Previous | None, name: str) -> pd.DataFrame:
    """Read one in today's columns, with nulls for those that its release did not have."""
    declared = TABLES[name]
    if previous is None or name not in previous.tables:
        return declared.empty("UTC")
    stored = from_parquet(previous.tables[name]).reindex(columns=declared.names)
    return to_frame(declared.to_arrow(stored, "UTC"))

"""Read the tables that the previous period's run hands on."""

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from wearout.transforms.settings.inputs import Previous
from wearout.transforms.tables.catalogue import TABLES
from wearout.transforms.tables.schema import to_frame


def read_previous(previous: Previous | None, name: str) -> pd.DataFrame:
    """Read one in today's columns, with nulls for those that its release did not have."""
    declared = TABLES[name]
    if previous is None or name not in previous.tables:
        return declared.empty("UTC")
    stored = to_frame(pq.read_table(pa.BufferReader(previous.tables[name])))
    return declared.as_stored(stored.reindex(columns=declared.names), "UTC")

"""The previous period's run in, what it hands on out."""

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from wearout.transforms.settings.inputs import Previous
from wearout.transforms.tables.catalogue import TABLES
from wearout.transforms.tables.schema import to_frame


def carried(previous: Previous | None, name: str) -> pd.DataFrame:
    """In today's columns, with nulls for those that its release did not have."""
    declared = TABLES[name]
    if previous is None or name not in previous.tables:
        return declared.empty("UTC")
    stored = to_frame(pq.read_table(pa.BufferReader(previous.tables[name])))
    return declared.as_stored(stored.reindex(columns=declared.names), "UTC")

"""How a table is declared, and how a DataFrame is held to that declaration."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

Tables = Mapping[str, pd.DataFrame]
"""Some of a run's tables, by name."""

Type = Literal["text", "integer", "number", "boolean", "date", "timestamp"]

_PLAIN_TYPES = {
    "text": pa.string(),
    "integer": pa.int64(),
    "number": pa.float64(),
    "boolean": pa.bool_(),
    "date": pa.date32(),
}


@dataclass(frozen=True)
class Column:
    name: str
    type: Type
    meaning: str
    unit: str = ""

    def arrow_type(self, timezone: str) -> pa.DataType:
        return pa.timestamp("us", timezone) if self.type == "timestamp" else _PLAIN_TYPES[self.type]


@dataclass(frozen=True)
class Table:
    name: str
    row: str
    """Completes "one row per ..."."""
    key: tuple[Column, ...]
    values: tuple[Column, ...]
    is_public: bool = True
    """A private table carries figures between stages, and may change in any release."""
    is_sealed: bool = True
    """False for a private table that only a chart reads. The sealed report keeps the chart."""

    @property
    def columns(self) -> tuple[Column, ...]:
        return self.key + self.values

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.columns]

    def schema(self, timezone: str) -> pa.Schema:
        return pa.schema((column.name, column.arrow_type(timezone)) for column in self.columns)

    def to_arrow(self, frame: pd.DataFrame, timezone: str) -> pa.Table:
        """The declared columns in their declared types, with NaN as null. Row order is kept."""
        return _cast(frame, self.schema(timezone))

    def as_stored(self, frame: pd.DataFrame, timezone: str) -> pd.DataFrame:
        """The frame just as it would be read back from its file."""
        # Text stays in the form that pandas holds it in, so that none is copied.
        fields = [
            each.with_type(pa.large_string()) if each.type == pa.string() else each
            for each in self.schema(timezone)
        ]
        return to_frame(_cast(frame, pa.schema(fields)))

    def empty(self, timezone: str) -> pd.DataFrame:
        return self.schema(timezone).empty_table().to_pandas()


def _cast(frame: pd.DataFrame, schema: pa.Schema) -> pa.Table:
    arrays = {}
    for field in schema:
        array = pa.array(frame[field.name], from_pandas=True)
        is_blank = array.null_count == len(array)
        arrays[field.name] = pa.nulls(len(array), field.type) if is_blank else array.cast(field.type)
    return pa.table(arrays)


def to_frame(table: pa.Table) -> pd.DataFrame:
    """A stored table as the stages take it."""
    return table.to_pandas(date_as_object=False, use_threads=False)


def from_parquet(content: bytes) -> pd.DataFrame:
    return to_frame(pq.read_table(pa.BufferReader(content)))


ASSET = Column("asset", "text", "The machine or place, in the spelling that the log uses most.")
COMPONENT = Column("component", "text", 'The part of the asset; `""` where the log names none.')
MODE = Column("mode", "text", 'How it failed; `""` where the log does not say.')
ITEM = (ASSET, COMPONENT)
ITEM_NAMES = [column.name for column in ITEM]

"""Declares tables and columns, and holds a DataFrame to its declaration."""

import warnings
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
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
    codes: Iterable[str] = ()
    """For a column of codes, the enum of those that it may hold."""
    is_incidental: bool = False
    """For a table of ingest: a change in this column alone gives a month no new revision."""

    def arrow_type(self, timezone: str) -> pa.DataType:
        return pa.timestamp("us", timezone) if self.type == "timestamp" else _PLAIN_TYPES[self.type]


def code_column(name: str, codes: Iterable[str]) -> Column:
    """A column whose codes need no explaining."""
    *others, last = (f"`{code}`" for code in codes)
    return Column(name, "text", f"{', '.join(others)} or {last}.", codes=codes)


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
    """False for a private table that only draws part of a document, which is itself sealed."""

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
        """Check the frame's key and codes, and give it just as it would be read back from its file."""
        # Text stays in the form that pandas holds it in, so that none is copied.
        fields = [
            each.with_type(pa.large_string()) if each.type == pa.string() else each
            for each in self.schema(timezone)
        ]
        table = _cast(frame, pa.schema(fields))
        for fault in self._faults(table):
            if self.is_public:
                raise ValueError(f"The table {self.name} {fault}")
            # No promise to a reader is broken, so the month's report is still made.
            warnings.warn(f"The table {self.name} {fault}", stacklevel=2)
        return to_frame(table)

    def _faults(self, table: pa.Table) -> Iterator[str]:
        key = [column.name for column in self.key]
        if key and _has_duplicate_rows(table.select(key)):
            yield f"repeats a value of its key {key}."
        for column in self.columns:
            if column.codes:
                held = pc.unique(table[column.name]).drop_null().to_pylist()
                if unknown := set(held) - set(column.codes):
                    yield f"has undeclared codes in {column.name}: {sorted(unknown)}."

    def empty(self, timezone: str) -> pd.DataFrame:
        return self.schema(timezone).empty_table().to_pandas()


def _has_duplicate_rows(table: pa.Table) -> bool:
    """Turn each row into one integer, and sort those. Arrow's own grouping takes many times as long."""
    numbers, count = np.zeros(len(table), np.int64), 1
    for column in table.columns:
        encoded = pc.dictionary_encode(column.combine_chunks(), null_encoding="encode")
        distinct = len(encoded.dictionary)
        if distinct == len(table):
            return False
        if count * distinct > np.iinfo(np.int64).max:
            numbers, count = np.unique(numbers, return_inverse=True)[1], len(table)
        numbers, count = numbers * distinct + encoded.indices.to_numpy(), count * distinct
    return bool((np.diff(np.sort(numbers)) == 0).any())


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

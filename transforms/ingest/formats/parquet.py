"""Parquet."""

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from wearout.transforms.ingest.formats.sheet import (
    Format,
    Sheet,
    check_extent,
    check_unpacked,
    trimmed,
    unreadable,
)
from wearout.transforms.ingest.formats.typed import typed_cells
from wearout.transforms.ingest.values.shapes import Cells


def read(name: str, content: bytes) -> list[Sheet]:
    try:
        file = pq.ParquetFile(pa.BufferReader(content))
        about = file.metadata
        check_extent(name, about.num_rows, about.num_columns)
        check_unpacked(name, sum(about.row_group(at).total_byte_size for at in range(about.num_row_groups)))
        table = file.read()
        table.validate(full=True)
        return [Sheet([_cells(column) for column in table.columns], "parquet", header=table.column_names)]
    except (pa.ArrowException, OSError, ValueError, OverflowError, LookupError) as error:
        raise unreadable(name, "parquet", error) from None


def _cells(column: pa.ChunkedArray) -> Cells:
    kind = column.type
    if pa.types.is_dictionary(kind):
        return _cells(column.cast(kind.value_type))
    if pa.types.is_nested(kind):
        return typed_cells(column.to_pylist())
    if pa.types.is_timestamp(kind):
        return trimmed(column.cast(pa.timestamp("s", kind.tz and "UTC"), safe=False))
    if pa.types.is_string(kind) or pa.types.is_large_string(kind) or pa.types.is_integer(kind):
        return trimmed(column)
    distinct = pc.unique(column)
    return typed_cells(distinct.to_pylist()).take(pc.index_in(column, distinct).combine_chunks())


FORMAT = Format(("parquet",), lambda content: content.startswith(b"PAR1"), read)

"""Reads and writes a run's parquet files."""

import io
from collections.abc import Iterator
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.dataset as ds
import pyarrow.parquet as pq
from pyarrow.fs import LocalFileSystem

from wearout.flows.archive.store import Run, table_file
from wearout.flows.storage.bucket import at_once
from wearout.flows.storage.locations import Location
from wearout.transforms.core.localtime import month_number, month_start
from wearout.transforms.tables.catalogue import TABLES
from wearout.transforms.tables.schema import Tables, from_parquet

_ROW_GROUP = 122_880
"""DuckDB's own size. It gives each group to one thread."""


class SealedTables(Tables):
    """Reads each table when it is first asked for, and checks it against the manifest.

    Of a run that another release sealed, use only the public ones.
    """

    def __init__(self, run: Run) -> None:
        self._run = run
        self._read: dict[str, pd.DataFrame] = {}

    def __getitem__(self, name: str) -> pd.DataFrame:
        if name not in self._read:
            self._read[name] = from_parquet(self._run.output(table_file(name)))
        return self._read[name]

    def __contains__(self, name: object) -> bool:
        return name in self._run.table_names

    def __iter__(self) -> Iterator[str]:
        return iter(self._run.table_names)

    def __len__(self) -> int:
        return len(self._run.table_names)

    @property
    def is_current(self) -> bool:
        """Whether it has every table and column that this release seals."""
        sealed = (table for table in TABLES.values() if table.is_sealed)
        return all(table.name in self and self._columns(table.name) == table.names for table in sealed)

    def _columns(self, name: str) -> list[str]:
        with self._run.checked_path(table_file(name)).open("rb") as file:
            return pq.read_schema(file).names


def read_events(run: Run, columns: list[str]) -> pd.DataFrame:
    """Read some columns of the events that begin in the run's own month."""
    begins = month_start(month_number(run.manifest.period), run.manifest.settings["site"]["timezone"])
    with run.checked_path(table_file("events")).open("rb") as file:
        since = [("started_at", ">=", pd.Timestamp(begins, unit="s", tz="UTC"))]
        return pq.read_table(file, columns=columns, filters=since).to_pandas()


def table_dataset(runs: list[Run], name: str, schema: pa.Schema) -> ds.Dataset:
    """One table of many runs. A table or a column that an older run lacks reads as empty."""
    having = [run for run in runs if name in run.table_names]

    def local_file(run: Run) -> Path:
        path = run.folder / table_file(name)
        return path if isinstance(path, Path) else run.checked_path(table_file(name))

    return ds.FileSystemDataset.from_paths(
        [str(path.resolve()) for path in at_once(local_file, having)],
        schema=schema,
        format=ds.ParquetFileFormat(),
        filesystem=LocalFileSystem(),
        partitions=[
            ds.field("run_id") == run.link.run_id if "run_id" in schema.names else ds.scalar(True)
            for run in having
        ],
    )


def write_parquet(table: pa.Table, path: Location) -> None:
    """Texts get no statistics, which would help no query.

    Ids get no dictionary, since they do not repeat, but in the ledger of exports that overlap.
    """
    texts = [each.name for each in table.schema if each.type == pa.string()]
    overlaps = "row_id" in texts and (pc.mean(pc.equal(table["status"], "duplicate")).as_py() or 0) > 0.5
    path.parent.mkdir(parents=True, exist_ok=True)
    with io.BytesIO() as file:
        pq.write_table(
            table,
            file,
            row_group_size=_ROW_GROUP,
            compression="zstd",
            use_dictionary=overlaps or [name for name in texts if not name.endswith("_id")],
            write_statistics=[name for name in table.column_names if name not in texts],
        )
        path.write_bytes(file.getvalue())

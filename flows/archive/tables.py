"""A run's `tables/` folder."""

from abc import abstractmethod
from collections.abc import Iterator
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from wearout.flows.archive.store import Run
from wearout.transforms.core.threads import thread_map
from wearout.transforms.tables.catalogue import TABLES
from wearout.transforms.tables.schema import Tables, to_frame

_ROW_GROUP = 122_880
"""DuckDB's own size. It gives each group to one thread."""


class _Tables(Tables):
    """Each table is read when it is first asked for."""

    def __init__(self) -> None:
        self._read: dict[str, pd.DataFrame] = {}

    @abstractmethod
    def _content(self, name: str) -> bytes: ...

    def __getitem__(self, name: str) -> pd.DataFrame:
        if name not in self._read:
            self._read[name] = to_frame(pq.read_table(pa.BufferReader(self._content(name))))
        return self._read[name]

    def __contains__(self, name: object) -> bool:
        return name in list(iter(self))

    def __len__(self) -> int:
        return len(list(iter(self)))


class SealedTables(_Tables):
    """Each is checked against the manifest. Of a run that another release sealed, use only public ones."""

    def __init__(self, run: Run) -> None:
        super().__init__()
        self._run = run

    def _content(self, name: str) -> bytes:
        return self._run.output(f"tables/{name}.parquet")

    def __iter__(self) -> Iterator[str]:
        return (Path(name).stem for name in self._run.manifest.outputs if name.startswith("tables/"))

    @property
    def is_current(self) -> bool:
        """It has every table and column that this release makes."""
        return all(name in self and self._names(name) == table.names for name, table in TABLES.items())

    def _names(self, name: str) -> list[str]:
        with self._run.checked_path(f"tables/{name}.parquet").open("rb") as file:
            return pq.read_schema(file).names


class RunTables(_Tables):
    """Those of a run that is being built."""

    def __init__(self, run: Path) -> None:
        super().__init__()
        self._folder = run / "tables"

    def _content(self, name: str) -> bytes:
        return (self._folder / f"{name}.parquet").read_bytes()

    def __iter__(self) -> Iterator[str]:
        return iter(sorted(self._read.keys() | {path.stem for path in self._folder.glob("*.parquet")}))

    def write(self, frames: Tables, timezone: str) -> None:
        """Each also stays in memory, just as it would be read back, even once the folder has been sealed."""

        def write_one(name: str) -> None:
            self._read[name] = stored = TABLES[name].as_stored(frames[name], timezone)
            _write_parquet(TABLES[name].to_arrow(stored, timezone), self._folder / f"{name}.parquet")

        self._folder.mkdir(parents=True, exist_ok=True)
        thread_map(write_one, sorted(frames, key=lambda name: -frames[name].size), "writing tables")


def _write_parquet(table: pa.Table, path: Path) -> None:
    """Ids never repeat, and the least and greatest text of a group help no query, so neither is sought."""
    texts = [each.name for each in table.schema if each.type == pa.string()]
    with path.open("wb") as file:
        pq.write_table(
            table,
            file,
            row_group_size=_ROW_GROUP,
            compression="zstd",
            use_dictionary=[name for name in texts if not name.endswith("_id")],
            write_statistics=[name for name in table.column_names if name not in texts],
        )

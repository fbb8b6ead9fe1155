"""A run's `tables/` folder."""

from abc import abstractmethod
from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from wearout.flows.archive.store import Run
from wearout.transforms.tables.catalogue import TABLES


class _Tables(Mapping[str, pd.DataFrame]):
    """Each table is read when it is first asked for."""

    def __init__(self) -> None:
        self._read: dict[str, pd.DataFrame] = {}

    @abstractmethod
    def _content(self, name: str) -> bytes: ...

    def __getitem__(self, name: str) -> pd.DataFrame:
        if name not in self._read:
            self._read[name] = pq.read_table(pa.BufferReader(self._content(name))).to_pandas(
                date_as_object=False
            )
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
        return all(
            name in self and pq.read_schema(pa.BufferReader(self._content(name))).names == table.names
            for name, table in TABLES.items()
        )


class RunTables(_Tables):
    """Those of a run that is being built."""

    def __init__(self, run: Path) -> None:
        super().__init__()
        self._folder = run / "tables"

    def _content(self, name: str) -> bytes:
        return (self._folder / f"{name}.parquet").read_bytes()

    def __iter__(self) -> Iterator[str]:
        return (path.stem for path in sorted(self._folder.glob("*.parquet")))

    def write(self, frames: Mapping[str, pd.DataFrame], timezone: str) -> None:
        def write_one(name: str) -> None:
            table = TABLES[name].to_arrow(frames[name], timezone)
            repeating = [
                each.name
                for each in TABLES[name].columns
                if each.type == "text" and not each.name.endswith("_id")
            ]
            with (self._folder / f"{name}.parquet").open("wb") as file:
                pq.write_table(table, file, compression="zstd", use_dictionary=repeating)

        self._folder.mkdir(parents=True, exist_ok=True)
        with ThreadPoolExecutor(2) as pool:
            list(pool.map(write_one, frames))

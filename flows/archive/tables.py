"""A run's `tables/` folder."""

from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pandas as pd
import pyarrow.parquet as pq

from wearout.transforms.tables.catalogue import TABLES


class RunTables(Mapping[str, pd.DataFrame]):
    """Each table is read when it is first asked for."""

    def __init__(self, run: Path) -> None:
        self._folder = run / "tables"
        self._read: dict[str, pd.DataFrame] = {}

    def __getitem__(self, name: str) -> pd.DataFrame:
        if name not in self._read:
            with (self._folder / f"{name}.parquet").open("rb") as file:
                self._read[name] = pq.read_table(file).to_pandas(date_as_object=False)
        return self._read[name]

    def __iter__(self) -> Iterator[str]:
        return (path.stem for path in sorted(self._folder.glob("*.parquet")))

    def __len__(self) -> int:
        return len(list(self._folder.glob("*.parquet")))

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

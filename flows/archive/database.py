"""`wearout.duckdb`: the latest period's tables and a list of the runs, rebuilt from the archive."""

import glob
from pathlib import Path

import duckdb
import pyarrow as pa

from wearout.flows.archive.durable import move
from wearout.flows.archive.store import Archive, Run, table_file
from wearout.flows.errors import MachineError
from wearout.flows.storage.locations import Location, local_copy
from wearout.transforms.core.database import connect
from wearout.transforms.core.progress import track_progress
from wearout.transforms.tables.catalogue import TABLES
from wearout.transforms.tables.runs import RUNS

DATABASE_FILE = "wearout.duckdb"


def refresh_database(archive: Archive) -> list[str]:
    """It is built aside and swapped in whole, so a reader that has the old one open blocks nothing.

    Windows lets no open file be replaced. Then the old one stays, and this gives a note.
    """
    runs, target = archive.runs(), archive.site / DATABASE_FILE
    shown = archive.find(None)
    if _listed(target) == {*(run.link.manifest_sha256 for run in runs), RUNS.name, *_public_tables(shown)}:
        return []
    draft = archive.work / DATABASE_FILE
    try:
        _build(draft, archive, shown)
    except duckdb.Error as error:
        raise MachineError(
            f"{target}: the run is sealed, but this cannot be built: {error}\nFree some space, and run again."
        ) from None
    try:
        swap_in(draft, target)
    except PermissionError:
        return [
            f"{target} is open in another program, so it lacks this run. The next run brings it up to date."
        ]
    return []


def swap_in(draft: Path, target: Location) -> None:
    """The log of a program that has written to the old database must not be applied to the new one."""
    if isinstance(target, Path):
        target.with_name(f"{target.name}.wal").unlink(missing_ok=True)
    try:
        move(draft, target)
    finally:
        draft.unlink(missing_ok=True)


def _build(draft: Path, archive: Archive, shown: Run) -> None:
    # The old storage format lets any DuckDB from 1.0 on open the file.
    with connect(draft, storage_compatibility_version="v1.0.0") as connection:
        connection.execute("BEGIN")
        connection.register("listed", runs_table(archive))
        connection.execute(f"CREATE TABLE {RUNS.name} AS FROM listed")
        public = _public_tables(shown)
        for name in track_progress(f"building {DATABASE_FILE}", public, len(public)):
            load_table(connection, name, shown.checked_path(table_file(name)))
        # Closing would do this too, but would keep quiet about a full disk.
        connection.execute("COMMIT; CHECKPOINT")


def _public_tables(run: Run) -> list[str]:
    return [name for name, table in TABLES.items() if table.is_public and name in run.table_names]


def runs_table(archive: Archive) -> pa.Table:
    shown = archive.find(None)
    rows = [
        run.manifest.model_dump() | run.link.model_dump() | {"is_shown": run == shown}
        for run in archive.runs()
    ]
    return pa.Table.from_pylist(rows, RUNS.schema("UTC"))


def load_table(connection: duckdb.DuckDBPyConnection, name: str, file: Path) -> None:
    # DuckDB would take a folder's name for a pattern, or for a column if it has an "=".
    rows = connection.read_parquet(glob.escape(str(file)), hive_partitioning=False)
    columns = (
        f'"{column}" {kind} USING COMPRESSION {_compression(column, str(kind))}'
        for column, kind in zip(rows.columns, rows.types, strict=True)
    )
    connection.execute(f'CREATE TABLE "{name}" ({", ".join(columns)})')
    rows.insert_into(name)


def _compression(column: str, kind: str) -> str:
    """Left to itself, DuckDB tries every method on every column, which nearly doubles the time."""
    if kind == "DOUBLE" or column.endswith("_id"):
        return "uncompressed"
    return "dictionary" if kind == "VARCHAR" else "bitpacking"


def _listed(database: Location) -> set[str] | None:
    """The hashes of its runs, and the names of its tables, since an upgrade may make more of them public."""
    query = "SELECT manifest_sha256 FROM runs UNION SELECT table_name FROM duckdb_tables()"
    try:
        with connect(local_copy(database), access_mode="READ_ONLY") as connection:
            return {each for (each,) in connection.sql(query).fetchall()}
    except (duckdb.Error, FileNotFoundError):
        return None

"""Read-only SQL over the sealed tables of one run or of many."""

import duckdb
import pandas as pd
import pyarrow as pa
import pyarrow.dataset as ds
from pyarrow.fs import LocalFileSystem

from wearout.flows.archive.database import runs_table
from wearout.flows.archive.store import Archive, Run
from wearout.transforms.core.database import connect
from wearout.transforms.core.errors import InputError
from wearout.transforms.tables.catalogue import TABLES


def query(archive: Archive, run: Run | None, sql: str) -> pd.DataFrame:
    """With no run, the tables hold every run's rows, and begin with a column `run_id`.

    The query sees the tables and nothing else: no file, no extension, no setting.
    """
    runs = [run] if run else archive.runs()
    zone = runs[-1].manifest.settings["site"]["timezone"]
    with connect() as connection:
        connection.execute("SET TimeZone = ?", [zone])
        connection.register("runs", runs_table(archive))
        for name, table in TABLES.items():
            if table.is_public:
                schema = (
                    table.schema(zone)
                    if run
                    else table.schema(zone).insert(0, pa.field("run_id", pa.string()))
                )
                connection.register(name, _dataset(runs, name, schema))
        connection.execute("SET enable_external_access = false; SET lock_configuration = true")
        try:
            statements = connection.extract_statements(sql)
            if [each.type for each in statements] != [duckdb.StatementType.SELECT]:
                raise InputError("the query", "it is not one SELECT.", "The archive can only be read.")
            result = connection.sql(sql).to_arrow_table()
        except duckdb.Error as error:
            raise InputError(
                "the query", str(error), '"SHOW TABLES" and "DESCRIBE kpis" say what there is.'
            ) from None
    return result.to_pandas(integer_object_nulls=True)


def _dataset(runs: list[Run], name: str, schema: pa.Schema) -> ds.Dataset:
    """A table or a column that an older run lacks reads as empty."""
    having = [run for run in runs if f"tables/{name}.parquet" in run.manifest.outputs]
    return ds.FileSystemDataset.from_paths(
        [str((run.folder / "tables" / f"{name}.parquet").resolve()) for run in having],
        schema=schema,
        format=ds.ParquetFileFormat(),
        filesystem=LocalFileSystem(),
        partitions=[
            ds.field("run_id") == run.link.run_id if "run_id" in schema.names else ds.scalar(True)
            for run in having
        ],
    )

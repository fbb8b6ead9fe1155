"""Runs read-only SQL over the sealed tables of one run or of many."""

import duckdb
import pandas as pd
import pyarrow as pa

from wearout.flows.archive.database import runs_table
from wearout.flows.archive.store import Archive, Run
from wearout.flows.archive.tables import table_dataset
from wearout.transforms.core.database import connect
from wearout.transforms.core.errors import InputError
from wearout.transforms.tables.catalogue import TABLES


def query_runs(archive: Archive, run: Run | None, sql: str) -> pd.DataFrame:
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
                schema = table.schema(zone)
                if run is None:
                    schema = schema.insert(0, pa.field("run_id", pa.string()))
                connection.register(name, table_dataset(runs, name, schema))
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

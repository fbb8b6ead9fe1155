"""Runs read-only SQL over the sealed tables of one run or of many, of one site or of many."""

import re
from collections.abc import Mapping, Sequence

import duckdb
import pandas as pd
import pyarrow as pa
import pyarrow.dataset as ds
import pyarrow.parquet as pq

from wearout.flows.archive.database import runs_table
from wearout.flows.archive.store import Archive, Run, table_file
from wearout.flows.archive.tables import table_dataset
from wearout.transforms.core.database import connect
from wearout.transforms.core.errors import InputError
from wearout.transforms.tables.catalogue import TABLES
from wearout.transforms.tables.schema import Table

_SITE, _RUN_ID = pa.field("site", pa.string()), pa.field("run_id", pa.string())


def by_site_name(archives: Sequence[Archive]) -> dict[str, Archive]:
    """Each under the name in its last run, in order of name. One that is given twice counts once."""
    named: dict[str, Archive] = {}
    for archive in archives:
        archive.find(None)  # Raises if it has no run.
        name = archive.runs()[-1].manifest.site
        if (other := named.setdefault(name, archive)).site.resolve() != archive.site.resolve():
            raise InputError(
                str(archive.site),
                f'it is called "{name}", as {other.site} is, so their rows could not be told apart.',
                "Give one another name under [site] in its wearout.toml, and run it again.",
            )
    return dict(sorted(named.items()))


def beside_run_id(table: Table) -> list[str]:
    """The table's columns, for where `run_id` says which run a row is of. A table's own is renamed."""
    return ["scheduled_by" if name == _RUN_ID.name else name for name in table.names]


def query_sites(
    archives: Sequence[Archive], run_id: str | None, is_every_run: bool, sql: str
) -> pd.DataFrame:
    """Every table has a column `site`. Over every run, it also has a column `run_id`.

    The query sees the tables and nothing else: no file, no extension, no setting.
    """
    sites = by_site_name(archives)
    runs = {name: each.runs() if is_every_run else [each.find(run_id)] for name, each in sites.items()}
    zones = {each[-1].manifest.settings["site"]["timezone"] for each in runs.values()}
    zone = zones.pop() if len(zones) == 1 else "UTC"
    words = set(re.findall(r"\w+", sql.lower()))
    with connect() as connection:
        connection.execute("SET TimeZone = ?", [zone])
        listed = [_labelled(runs_table(each), name, len(sites)) for name, each in sites.items()]
        connection.register("runs", pa.concat_tables(listed))
        for table in (each for each in TABLES.values() if each.is_public):
            # Nothing is fetched from a bucket for a table that the query cannot name.
            is_read = not words.isdisjoint({table.name, "query", "query_table"})
            chosen = {name: each if is_read else [] for name, each in runs.items()}
            connection.register(table.name, _rows(table, chosen, zone, is_every_run))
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


def _labelled(rows: pa.Table, site: str, site_count: int) -> pa.Table:
    return rows.add_column(0 if site_count > 1 else rows.num_columns, _SITE, pa.repeat(site, len(rows)))


def _rows(table: Table, runs: Mapping[str, list[Run]], zone: str, is_every_run: bool) -> ds.Dataset:
    schema = table.schema(zone)
    if is_every_run and _RUN_ID.name in schema.names:
        return _rows_with_own_run_id(table, runs, zone)
    if is_every_run:
        schema = schema.insert(0, _RUN_ID)
    if _SITE.name not in schema.names:
        schema = schema.insert(0 if len(runs) > 1 else len(schema), _SITE)
    parquet = ds.ParquetFileFormat()
    files = []
    for site, each in runs.items():
        for file in table_dataset(each, table.name, schema).get_fragments():
            # A file's partition stands in for any column of its name, and so would hide a table's own run_id.
            partition = file.partition_expression if is_every_run else ds.scalar(True)
            files.append(
                parquet.make_fragment(file.path, file.filesystem, partition & (ds.field("site") == site))
            )
    return ds.FileSystemDataset(files, schema, parquet, files[0].filesystem if files else None)


def _rows_with_own_run_id(table: Table, runs: Mapping[str, list[Run]], zone: str) -> ds.Dataset:
    """Read at once, since a data set can give a file a column but cannot rename one."""

    def labelled(rows: pa.Table, site: str, run_id: str) -> pa.Table:
        rows = rows.rename_columns(beside_run_id(table)).add_column(0, _RUN_ID, pa.repeat(run_id, len(rows)))
        return _labelled(rows, site, len(runs))

    schema = table.schema(zone)
    parts = [
        labelled(read_table(run, table.name, schema), site, run.link.run_id)
        for site, each in runs.items()
        for run in each
    ]
    return ds.dataset(pa.concat_tables([labelled(schema.empty_table(), "", ""), *parts]))


def read_table(run: Run, name: str, schema: pa.Schema) -> pa.Table:
    """Checked against its hash. A table or a column that an older run lacks reads as empty."""
    if name not in run.table_names:
        return schema.empty_table()
    stored = pq.ParquetFile(pa.BufferReader(run.output(table_file(name)))).read(use_threads=False)
    columns = [
        stored[each.name].cast(each.type)
        if each.name in stored.column_names
        else pa.nulls(len(stored), each.type)
        for each in schema
    ]
    return pa.table(columns, schema=schema)

"""`wearout sql` and `dataset`: the sealed tables of one site or of many."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from wearout.flows.cli.audit.figures import Which
from wearout.flows.cli.console import say, show_frame
from wearout.flows.cli.progress import step
from wearout.flows.cli.route import prefect_api, quieten_prefect
from wearout.flows.cli.schedule import Sites
from wearout.transforms.core.errors import InputError


def sql(
    sites: Sites,
    query: Annotated[
        str,
        typer.Argument(metavar="QUERY", help="One SELECT, in DuckDB's SQL, over the public tables and runs."),
    ],
    run_id: Which = None,
    every_run: Annotated[
        bool, typer.Option("--all", help="Over every run, each table with a column run_id.")
    ] = False,
    as_csv: Annotated[
        bool, typer.Option("--csv", help="Print all rows as CSV, in place of the first thousand as a table.")
    ] = False,
) -> None:
    """Query the sealed tables of each site's one run or of all. Nothing can be written."""
    from wearout.flows.archive.store import Archive
    from wearout.flows.audit.query import query_sites
    from wearout.reports.writers.safe_csv import to_csv

    if every_run and run_id:
        raise InputError("wearout sql", "--run and --all exclude each other.", "Give one.")
    result = query_sites([Archive.open(site) for site in sites], run_id, every_run, query)
    if as_csv:
        sys.stdout.write(to_csv(result))
    else:
        show_frame(result, 1000, "Add --csv for all.", keep_blank=True)


def dataset(
    sites: Sites,
    out: Annotated[Path, typer.Option(metavar="FOLDER", help="The data set's folder, or its s3:// address.")],
) -> None:
    """Bring one data set over all sites and months up to date, as parquet and DuckDB, for BI tools."""
    from wearout.flows.bi.dataset import keep_dataset
    from wearout.flows.storage.locations import locate

    places = [locate(site) for site in sites]
    with step("data set"):
        if prefect_api():
            quieten_prefect()
            from wearout.flows.orchestration.dataset_flow import dataset_through_flow

            refresh = dataset_through_flow(places, locate(out))
        else:
            refresh = keep_dataset(places, locate(out))
    for note in refresh.notes:
        say(note, "yellow", stderr=True)
    say(f"The data set in {locate(out)} is {refresh.status}.", "bold")
    for site, months in refresh.months.items():
        say(f"  {site}: {months} sealed month{'s' * (months != 1)}")

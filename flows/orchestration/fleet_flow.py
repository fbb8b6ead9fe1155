"""The flow that catches many sites up."""

from pathlib import Path

from prefect import flow, get_run_logger
from prefect.artifacts import create_table_artifact

from wearout.flows.orchestration.pools import catch_up_on_pool
from wearout.flows.run.fleet import catch_up_locally, write_page
from wearout.reports.writers.fleet import fleet_rows


@flow(name="wearout-fleet", persist_result=False)
def fleet(
    sites: list[Path],
    page: Path,
    work_pool: str | None = None,
    formats: list[str] | None = None,
    workers: int | None = None,
) -> dict[str, str | None]:
    """Catches every site up, and writes one page that compares them.

    The sites run in local processes, or as one flow run each on `work_pool`. Returns, for each site, why it
    failed, or None. A site's failure stops no other, and does not fail this flow.
    """
    if work_pool:
        failures = catch_up_on_pool(sites, work_pool, formats)
    else:
        failures = catch_up_locally(sites, formats, workers)
    rows = fleet_rows(write_page(failures, page))
    create_table_artifact(rows, description="All sites")
    for site, failure in failures.items():
        if failure:
            get_run_logger().error("%s: %s", site, failure)
    return {str(site): failure for site, failure in failures.items()}

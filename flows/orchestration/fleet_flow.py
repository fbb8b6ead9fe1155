"""The flow that catches many sites up."""

from pathlib import Path

from prefect import flow, get_run_logger
from prefect.artifacts import create_table_artifact

from wearout.flows.delivery.alerts import alerting
from wearout.flows.delivery.killed import alert_if_killed
from wearout.flows.orchestration.names import artifact_key
from wearout.flows.orchestration.pools import catch_up_on_pool
from wearout.flows.orchestration.watching import VariableMemory
from wearout.flows.run.fleet import catch_up_locally, write_page
from wearout.flows.storage.locations import locate
from wearout.reports.writers.fleet import fleet_rows


@flow(name="wearout-fleet", persist_result=False)
def fleet(
    sites: list[str | Path],
    page: str | Path,
    work_pool: str | None = None,
    formats: list[str] | None = None,
    workers: int | None = None,
) -> dict[str, str | None]:
    """Catches every site up, and writes one page that compares them.

    The sites run in local processes, or as one flow run each on `work_pool`. Returns, for each site, why it
    failed, or None. A site's failure stops no other, and does not fail this flow.
    """
    places, compared = [locate(site) for site in sites], locate(page)
    if work_pool:
        failures = catch_up_on_pool(places, work_pool, formats)
    else:
        failures = catch_up_locally(places, formats, workers)
        for site in places:
            alert_if_killed(site, [VariableMemory(site)])
    with alerting(compared, [VariableMemory(compared)]):
        rows = fleet_rows(write_page(failures, compared))
    create_table_artifact(rows, artifact_key(compared, "sites"), "All sites")
    for site, failure in failures.items():
        if failure:
            get_run_logger().error("%s: %s", site, failure)
    return {str(site): failure for site, failure in failures.items()}

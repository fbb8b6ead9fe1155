"""The flows that a schedule runs: one site's catching up, and a fleet's."""

from pathlib import Path

from prefect import flow, get_run_logger
from prefect.artifacts import create_table_artifact
from prefect.runtime import flow_run

from wearout.flows.orchestration.monthly import through_flow
from wearout.flows.orchestration.terminal import hide_needless_tracebacks
from wearout.flows.run import catch_up as catching_up
from wearout.flows.run import fleet as many
from wearout.reports.writers.fleet import fleet_rows


def _run_name() -> str:
    return f"{Path(flow_run.get_parameters()['site']).resolve().name} catch-up"


@flow(name="wearout-catch-up", flow_run_name=_run_name, persist_result=False)
def catch_up(site: Path, formats: list[str] | None = None) -> list[dict[str, str]]:
    """Seals every closed month that the site owes, revises the last few, and delivers what is due.

    Returns what `monthly_report` does for each month.
    """
    hide_needless_tracebacks()
    tick = catching_up.catch_up(site, formats, through_flow)
    for note in tick.notes:
        get_run_logger().warning(note)
    tick.raise_first()
    return [outcome.as_json() for outcome in tick.outcomes]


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
        from wearout.flows.orchestration.pools import catch_up_on_pool  # It deploys the flow above.

        failures = catch_up_on_pool(sites, work_pool, formats)
    else:
        failures = many.catch_up_locally(sites, formats, workers)
    rows = fleet_rows(many.write_page(failures, page))
    create_table_artifact(rows, description="All sites")
    for site, failure in failures.items():
        if failure:
            get_run_logger().error("%s: %s", site, failure)
    return {str(site): failure for site, failure in failures.items()}

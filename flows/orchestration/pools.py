"""Runs each site's catching up on a Prefect work pool, and waits for them all."""

import time
from uuid import UUID

from prefect import get_client
from prefect.client.orchestration import SyncPrefectClient
from prefect.client.schemas.objects import WorkerStatus
from prefect.states import Cancelled

from wearout.flows.delivery.alerts import alert_also
from wearout.flows.orchestration.deployments import deploy_unscheduled, deployed_on_pool
from wearout.flows.orchestration.watching import VariableMemory
from wearout.flows.run.fleet import Failures
from wearout.flows.storage.locations import Location

_POLL_SECONDS = 2
_SECONDS_WITHOUT_WORKER = 60
"""Long enough for one to start, or to restart."""


def catch_up_on_pool(sites: list[Location], work_pool: str, formats: list[str] | None) -> Failures:
    """A site that is deployed on that pool runs as its own deployment: with its image, and in its queue."""
    shared = deploy_unscheduled(work_pool)
    with get_client(sync_client=True) as client:
        waiting = {}
        for site in sites:
            own = deployed_on_pool(client, site)
            waiting[site] = client.create_flow_run_from_deployment(
                own.id if own and own.work_pool_name == work_pool else shared,
                parameters={"site": str(site.resolve()), "formats": formats},
            ).id
        failures: Failures = dict.fromkeys(sites)
        last_served = time.monotonic()
        while waiting:
            time.sleep(_POLL_SECONDS)
            for site, run in list(waiting.items()):
                if (state := client.read_flow_run(run).state) and state.is_final():
                    failures[site] = None if state.is_completed() else state.message or state.name
                    del waiting[site]
            if _is_served(client, work_pool):
                last_served = time.monotonic()
            elif time.monotonic() - last_served > _SECONDS_WITHOUT_WORKER:
                return failures | {
                    site: _give_up(client, site, run, work_pool) for site, run in waiting.items()
                }
    return failures


def _is_served(client: SyncPrefectClient, work_pool: str) -> bool:
    """Push and managed pools need no worker."""
    pool = client.read_work_pool(work_pool)
    if pool.is_paused:
        return False
    workers = client.read_workers_for_work_pool(work_pool)
    return (
        pool.is_push_pool
        or pool.is_managed_pool
        or any(each.status == WorkerStatus.ONLINE for each in workers)
    )


def _give_up(client: SyncPrefectClient, site: Location, run: UUID, work_pool: str) -> str:
    """A run that has not begun is cancelled. Its months are still owed, so the next tick makes them."""
    why = (
        f'The work pool "{work_pool}" has been paused or had no worker for {_SECONDS_WITHOUT_WORKER} s.\n'
        f'Resume it, or run "prefect worker start --pool {work_pool}", and try again.'
    )
    if (state := client.read_flow_run(run).state) and state.is_scheduled():
        client.set_flow_run_state(run, Cancelled(message=why))
    alert_also(site, "no worker", why, [VariableMemory(site)])
    return why

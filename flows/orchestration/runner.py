"""The process that runs sites' schedules for `wearout serve`: `python -m` this, with one JSON argument."""

import asyncio
import json
import sys
from uuid import UUID

from prefect import get_client
from prefect.runner import Runner

from wearout.flows.orchestration.cron import next_run
from wearout.flows.orchestration.deployments import Placement, activate, deployed_on_pool, site_deployments
from wearout.flows.sources.collect import read_settings_file
from wearout.flows.storage.locations import Location, locate
from wearout.transforms.settings.site import Settings, parse_settings

_SITES_AT_ONCE = 2
_POLL_SECONDS = 3


async def run_schedules(sites: list[Location], formats: list[str] | None) -> None:
    """Its schedules are paused while it is down, so each site gets one tick at once."""
    runner = Runner("wearout", query_seconds=_POLL_SECONDS, limit=_SITES_AT_ONCE, pause_on_shutdown=True)
    for site in sites:
        settings = parse_settings(read_settings_file(site))
        deployments = await asyncio.to_thread(site_deployments, site, settings, formats, Placement())
        scheduled, *_ = [await runner.aadd_deployment(each) for each in deployments]
        await asyncio.to_thread(_begin, site, settings, scheduled)
    await runner.start()


def _begin(site: Location, settings: Settings, deployment: UUID) -> None:
    with get_client(sync_client=True) as client:
        activate(client, deployment)
        client.create_flow_run_from_deployment(deployment)
        print(f"{site} is catching up now. Its next run is at {next_run(settings)}.", flush=True)
        if other := deployed_on_pool(client, site):
            print(
                f'It is also deployed on the work pool "{other.work_pool_name}". That is left as it is.',
                flush=True,
            )


if __name__ == "__main__":
    given = json.loads(sys.argv[1])
    asyncio.run(run_schedules([locate(site) for site in given["sites"]], given["formats"]))

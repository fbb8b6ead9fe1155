"""The process that runs sites' schedules for `wearout serve`: `python -m` this, with one JSON argument."""

import asyncio
import json
import sys
from pathlib import Path

from prefect import get_client
from prefect.runner import Runner

from wearout.flows.orchestration.deployments import next_run, site_deployment
from wearout.flows.sources.collect import read_settings_file
from wearout.transforms.settings.site import parse_settings

_SITES_AT_ONCE = 2
_POLL_SECONDS = 3


async def run_schedules(sites: list[Path], formats: list[str] | None) -> None:
    """Prefect drops the ticks that are missed while this is down, so each site gets one at once."""
    runner = Runner("wearout", query_seconds=_POLL_SECONDS, limit=_SITES_AT_ONCE, pause_on_shutdown=True)
    async with get_client() as client:
        for site in sites:
            settings = parse_settings(read_settings_file(site))
            deployment = await asyncio.to_thread(site_deployment, site, settings, formats)
            await client.create_flow_run_from_deployment(await runner.aadd_deployment(deployment))
            print(f"{site} is catching up now. Its next run is at {next_run(settings)}.", flush=True)
    await runner.start()


if __name__ == "__main__":
    given = json.loads(sys.argv[1])
    asyncio.run(run_schedules([Path(site) for site in given["sites"]], given["formats"]))

"""Registers sites' schedules with a Prefect server."""

import hashlib
import re
from datetime import datetime
from pathlib import Path
from typing import Any, cast
from uuid import UUID
from zoneinfo import ZoneInfo

from cronsim import CronSim
from prefect import get_client
from prefect.deployments.runner import RunnerDeployment
from prefect.exceptions import ObjectNotFound
from prefect.schedules import Cron
from prefect.types.entrypoint import EntrypointType

from wearout.flows.orchestration.scheduled import catch_up
from wearout.transforms.core.errors import InputError
from wearout.transforms.settings.site import Settings


def site_deployment(
    site: Path, settings: Settings, formats: list[str] | None, work_pool: str | None = None
) -> RunnerDeployment:
    """Named for the site's folder, with a hash of its path since two folders may have one name."""
    folder = site.resolve()
    name = f"{re.sub(r'[^A-Za-z0-9_-]+', '-', folder.name)}-{hashlib.sha256(bytes(folder)).hexdigest()[:6]}"
    schedule = Cron(settings.schedule.cron, timezone=settings.site.timezone)
    return _deployment(
        name, work_pool, schedule=schedule, parameters={"site": str(folder), "formats": formats}
    )


def deploy_site(site: Path, settings: Settings, formats: list[str] | None, work_pool: str) -> str:
    deployment = site_deployment(site, settings, formats, _existing(work_pool))
    deployment.apply()
    return deployment.name


def deploy_unscheduled(work_pool: str) -> UUID:
    return cast(UUID, _deployment(f"fleet-{work_pool}", _existing(work_pool)).apply())


def next_run(settings: Settings) -> str:
    zone = settings.site.timezone
    return f"{next(CronSim(settings.schedule.cron, datetime.now(ZoneInfo(zone)))):%Y-%m-%d %H:%M} {zone}"


def _deployment(name: str, work_pool: str | None, **options: Any) -> RunnerDeployment:
    # By its module, so that any worker with Wearout installed finds the flow.
    made = catch_up.to_deployment(
        name, work_pool_name=work_pool, entrypoint_type=EntrypointType.MODULE_PATH, **options
    )
    return cast(RunnerDeployment, made)


def _existing(work_pool: str) -> str:
    with get_client(sync_client=True) as client:
        try:
            client.read_work_pool(work_pool)
        except ObjectNotFound:
            remedy = (
                f'Make it with "prefect work-pool create --type process {work_pool}", and start its workers.'
            )
            raise InputError(
                "--pool", f'the Prefect server has no work pool "{work_pool}".', remedy
            ) from None
    return work_pool

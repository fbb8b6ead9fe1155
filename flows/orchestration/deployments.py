"""Registers a site's deployments with a Prefect server: its schedule, a chosen month, and a backfill."""

from dataclasses import dataclass, field
from typing import Any, cast
from uuid import UUID

from prefect import Flow, get_client
from prefect.client.orchestration import SyncPrefectClient
from prefect.client.schemas.responses import DeploymentResponse
from prefect.deployments.runner import RunnerDeployment
from prefect.exceptions import ObjectNotFound
from prefect.types.entrypoint import EntrypointType

from wearout.flows.delivery.alerts import remember_route
from wearout.flows.orchestration.cron import prefect_schedule
from wearout.flows.orchestration.monthly import monthly_report
from wearout.flows.orchestration.names import unique_name
from wearout.flows.orchestration.scheduled import backfill, catch_up
from wearout.flows.orchestration.watching import VariableMemory
from wearout.flows.storage.locations import Location
from wearout.transforms.core.errors import InputError, choices
from wearout.transforms.settings.site import Settings


@dataclass(frozen=True)
class Placement:
    """Where and how a site's runs are made. With no pool, `wearout serve` makes them."""

    work_pool: str | None = None
    tags: list[str] = field(default_factory=list)
    job_variables: dict[str, Any] = field(default_factory=dict)


def site_deployments(
    site: Location, settings: Settings, formats: list[str] | None, placement: Placement
) -> list[RunnerDeployment]:
    """The scheduled one is first. Served ones have their own name, so as never to touch a pool's."""
    name = unique_name(site) if placement.work_pool else f"{unique_name(site)}-served"
    options = {
        "parameters": {"site": str(site.resolve()), "formats": formats},
        "tags": placement.tags,
        "job_variables": placement.job_variables,
        "concurrency_limit": 1,
        "paused": False,
    }
    remember_route(site, [VariableMemory(site)])
    return [
        _deployment(catch_up, name, placement.work_pool, schedule=prefect_schedule(settings), **options),
        _deployment(monthly_report, name, placement.work_pool, **options),
        _deployment(backfill, name, placement.work_pool, **options),
    ]


def deploy_site(site: Location, settings: Settings, formats: list[str] | None, placement: Placement) -> str:
    """Whatever was paused is resumed, so that the next run that is announced does happen."""
    _check_pool(placement)
    with get_client(sync_client=True) as client:
        for deployment in site_deployments(site, settings, formats, placement):
            activate(client, cast(UUID, deployment.apply()))
    return unique_name(site)


def activate(client: SyncPrefectClient, deployment: UUID) -> None:
    """A schedule has a switch of its own, which outlasts a new deployment."""
    for schedule in client.read_deployment_schedules(deployment):
        if not schedule.active:
            client.update_deployment_schedule(deployment, schedule.id, active=True)


def deploy_unscheduled(work_pool: str) -> UUID:
    _check_pool(Placement(work_pool))
    return cast(UUID, _deployment(catch_up, f"fleet-{work_pool}", work_pool).apply())


def deployed_on_pool(client: SyncPrefectClient, site: Location) -> DeploymentResponse | None:
    try:
        deployment = client.read_deployment_by_name(f"{catch_up.name}/{unique_name(site)}")
    except ObjectNotFound:
        return None
    return deployment if deployment.work_pool_name else None


def _deployment(flow: Flow[..., Any], name: str, work_pool: str | None, **options: Any) -> RunnerDeployment:
    # By its module, so that any worker with Wearout installed finds the flow.
    made = flow.to_deployment(
        name, work_pool_name=work_pool, entrypoint_type=EntrypointType.MODULE_PATH, **options
    )
    return cast(RunnerDeployment, made)


def _check_pool(placement: Placement) -> None:
    """Prefect would pass over a job variable that the pool does not have, with no word."""
    name = placement.work_pool or ""
    with get_client(sync_client=True) as client:
        try:
            pool = client.read_work_pool(name)
        except ObjectNotFound:
            remedy = f'Make it with "prefect work-pool create --type process {name}", and start its workers.'
            raise InputError("--pool", f'the Prefect server has no work pool "{name}".', remedy) from None
    known = pool.base_job_template.get("variables", {}).get("properties")
    for variable in placement.job_variables if known else ():
        if variable not in known:
            raise InputError(
                "--image" if variable == "image" else "--job-variable",
                f'the {pool.type} pool "{name}" has no job variable "{variable}".',
                choices(variable, list(known)),
            )

"""Keeps a deployment's runs from colliding, and has each one that fails or crashes alerted once."""

import logging
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Any, TypeVar
from uuid import UUID

from prefect import Flow, State, get_client, get_run_logger
from prefect.client.orchestration import SyncPrefectClient
from prefect.client.schemas.actions import VariableCreate, VariableUpdate
from prefect.client.schemas.filters import DeploymentFilter, FlowRunFilter, TaskRunFilter
from prefect.client.schemas.objects import FlowRun
from prefect.client.schemas.responses import DeploymentResponse
from prefect.runtime import deployment as this_deployment
from prefect.runtime import flow_run as this_run
from prefect.states import Crashed

from wearout.flows.delivery.alerts import alert_also
from wearout.flows.delivery.memory import site_key
from wearout.flows.errors import BusyError, UnfinishedError
from wearout.flows.storage.locations import Location, locate

T = TypeVar("T")

_PATIENCE_SECONDS = 3600
_POLL_SECONDS = 3
_ALERTED = "wearout-alerted"
"""The tag of a crashed run that has been dealt with."""
_LOOK_BACK = timedelta(days=62)


@dataclass(frozen=True)
class VariableMemory:
    """A site's alerts in a Prefect variable, which every worker can read when the site cannot be."""

    site: Location

    @property
    def name(self) -> str:
        return f"wearout_alerts_{site_key(self.site)}"

    def read(self) -> str:
        try:
            with get_client(sync_client=True) as client:
                variable = client.read_variable_by_name(self.name)
        except Exception as error:
            raise OSError from error
        return str(variable.value) if variable else ""

    def write(self, text: str) -> None:
        try:
            with get_client(sync_client=True) as client:
                if client.read_variable_by_name(self.name):
                    client.update_variable(VariableUpdate(name=self.name, value=text))
                else:
                    client.create_variable(VariableCreate(name=self.name, value=text))
        except Exception as error:
            raise OSError from error


def is_deployed() -> bool:
    return this_deployment.get_id() is not None


def patience() -> float:
    """Until when this flow run waits for its site. Only a deployment's run waits at all."""
    return time.monotonic() + _PATIENCE_SECONDS * is_deployed()


def in_turn(work: Callable[[], T], deadline: float) -> T:
    """A concurrency limit queues one deployment's runs. This waits for whatever else has the site."""
    is_told = False
    while True:
        try:
            return work()
        except BusyError as error:
            if isinstance(error, UnfinishedError) or time.monotonic() >= deadline:
                raise
        if not is_told:
            get_run_logger().info("Another run is using this site. Waiting for it to finish.")
            is_told = True
        time.sleep(_POLL_SECONDS)


def alert_of_failure(flow: Flow[..., Any], flow_run: FlowRun, state: State[Any]) -> None:
    """A hook, for flows that someone starts from the UI and may not watch. A tick sends its own alerts."""
    if flow_run.deployment_id:
        _tell(flow_run, f"failure {flow_run.id}", f'The flow run "{flow_run.name}" failed: {state.message}')


def alert_of_crash(flow: Flow[..., Any], flow_run: FlowRun, state: State[Any]) -> None:
    """A hook. The runner or worker calls it, so it works when the flow's own process is gone."""
    if flow_run.deployment_id:
        with get_client(sync_client=True) as client:
            _settle_crash(client, flow_run, state.message or "")


def alert_of_unseen_crashes() -> None:
    """Find the site's runs that died with their machine, or never began, so that no hook was called."""
    try:
        with get_client(sync_client=True) as client:
            own = client.read_deployment(UUID(this_deployment.get_id()))
            named = DeploymentFilter.model_validate({"name": {"any_": [own.name]}})
            for deployment in client.read_deployments(deployment_filter=named):
                for run in _runs(client, "RUNNING", deployment_id={"any_": [deployment.id]}):
                    if _is_dead(client, run, own):
                        why = "Its worker stopped with no word, and its place in the queue has lapsed."
                        client.set_flow_run_state(run.id, Crashed(message=why), force=True)
                since = {"after_": datetime.now(UTC) - _LOOK_BACK}
                for run in _runs(
                    client, "CRASHED", deployment_id={"any_": [deployment.id]}, expected_start_time=since
                ):
                    if _ALERTED not in run.tags:
                        _settle_crash(client, run, run.state.message or "" if run.state else "")
    except Exception as error:  # The month's report matters more.
        get_run_logger().warning("Earlier runs could not be checked for crashes: %s", error)


def _is_dead(client: SyncPrefectClient, run: FlowRun, own: DeploymentResponse) -> bool:
    """A run that is alive holds its deployment's one slot. The limit is read after the run was listed."""
    limit = client.read_deployment(run.deployment_id or own.id).global_concurrency_limit
    if str(run.id) == this_run.get_id() or not limit or not limit.active or limit.limit != 1:
        return False
    has_lost_slot = run.deployment_id == own.id or limit.active_slots == 0
    return has_lost_slot and bool((state := client.read_flow_run(run.id).state) and state.is_running())


def _settle_crash(client: SyncPrefectClient, run: FlowRun, why: str) -> None:
    message = (
        f'The flow run "{run.name}" crashed: {why}\nNothing sealed is lost, and it is safe to run again.'
    )
    _tell(run, f"crash {run.flow_id}", message)
    _end_subflows(client, run.id)
    client.update_flow_run(run.id, tags=[*run.tags, _ALERTED])


def _end_subflows(client: SyncPrefectClient, parent: UUID) -> None:
    """They and their tasks ran in its process, and would be shown as running for ever."""
    why, ids = "Its parent flow run crashed.", [parent]
    for subflow in _runs(client, "RUNNING", parent_flow_run_id={"any_": [parent]}):
        client.set_flow_run_state(subflow.id, Crashed(message=why), force=True)
        ids.append(subflow.id)
    running = TaskRunFilter.model_validate(
        {"flow_run_id": {"any_": ids}, "state": {"type": {"any_": ["RUNNING"]}}}
    )
    for task in client.read_task_runs(task_run_filter=running):
        client.set_task_run_state(task.id, Crashed(message=why), force=True)


def _runs(client: SyncPrefectClient, state: str, **conditions: object) -> Iterable[FlowRun]:
    wanted = FlowRunFilter.model_validate({"state": {"type": {"any_": [state]}}, **conditions})
    return client.read_flow_runs(flow_run_filter=wanted)


def _tell(run: FlowRun, topic: str, message: str) -> None:
    site = locate(run.parameters.get("site") or run.parameters["out"])
    for note in alert_also(site, topic, message, [VariableMemory(site)]):
        logging.getLogger("prefect.flow_runs").warning(note)

"""The flow that makes one site's report for one month. Each stage is a task."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any
from uuid import UUID

from prefect import State, flow, get_client, get_run_logger, task
from prefect.artifacts import create_markdown_artifact
from prefect.cache_policies import NO_CACHE
from prefect.runtime import flow_run

from wearout.flows.errors import DeliveryError, MachineError
from wearout.flows.run.month import Outcome, StageRunner, run_site
from wearout.flows.run.stages import Stage
from wearout.flows.run.workspace import Request, Workspace
from wearout.reports.wording.summary import as_markdown, summarise


def _run_name() -> str:
    parameters = flow_run.get_parameters()
    return f"{Path(parameters['site']).resolve().name} {parameters.get('period') or 'latest'}"


_monthly_flow = flow(name="wearout-monthly-report", flow_run_name=_run_name, persist_result=False)


@_monthly_flow
def monthly_report(
    site: Path, period: str | None = None, formats: list[str] | None = None, revise: str | None = None
) -> dict[str, str]:
    """Seals and delivers the month's report, unless nothing has changed.

    Returns `run_id`, `run_dir`, `period` and `status`.
    """
    return _publish(run_site(Request(site, period, formats, revise), _task_runner()))


def through_flow(
    request: Request, wrap: Callable[[StageRunner], StageRunner] = lambda run_stage: run_stage
) -> Outcome:
    """Do as `run_site` does, in a flow run. `wrap` may show the progress of the tasks."""
    outcomes = []

    # A flow's parameters must be plain data, so the rest of the request reaches it by closure.
    @_monthly_flow
    def run(site: Path, period: str | None, formats: list[str] | None, revise: str | None) -> dict[str, str]:
        outcomes.append(run_site(request, wrap(_task_runner())))
        return _publish(outcomes[0])

    with suppress(DeliveryError):  # The outcome lists what was not delivered.
        run(request.site, request.period, request.formats, request.revise)
    return outcomes[0]


def _publish(outcome: Outcome) -> dict[str, str]:
    """Show the outcome in Prefect's UI, and fail the flow run if a delivery failed."""
    parameters = flow_run.get_parameters()
    if parameters.get("period") is None:
        name = f"{Path(parameters['site']).resolve().name} {outcome.context.window.period}"
        with get_client(sync_client=True) as client:
            client.set_flow_run_name(UUID(flow_run.get_id()), name)
    for note in outcome.notes:
        get_run_logger().warning(note)
    for part in summarise(outcome.context) if outcome.status == "sealed" else ():
        create_markdown_artifact(as_markdown([part]), description=f"Run {outcome.run_id}")
    if outcome.undelivered:
        raise DeliveryError("\n".join(outcome.undelivered))
    return outcome.as_json()


def _task_runner() -> StageRunner:
    """Run each stage as a task, with an edge from each of its upstream stages that has run."""
    states: dict[str, State[None]] = {}

    def run_stage(stage: Stage, work: Workspace) -> None:
        @task(
            name=stage.name,
            cache_policy=NO_CACHE,
            persist_result=False,
            retries=2,
            retry_delay_seconds=2,
            retry_condition_fn=_is_transient,
        )
        def run() -> None:
            stage.run(work)

        upstream: list[Any] = [states[name] for name in stage.upstream if name in states]
        states[stage.name] = run(wait_for=upstream, return_state=True)
        states[stage.name].result()  # Raises what the stage raised.

    return run_stage


def _is_transient(task: Any, task_run: Any, state: State[Any]) -> bool:
    """A disk or a database may recover. Bad input will not."""
    return isinstance(state.result(raise_on_failure=False), OSError | MachineError)

"""The flow that makes one site's report for one month. Each stage is a task."""

from collections.abc import Callable
from contextlib import suppress
from contextvars import ContextVar
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from uuid import UUID

from prefect import State, flow, get_client, get_run_logger, task
from prefect.artifacts import create_markdown_artifact
from prefect.cache_policies import NO_CACHE
from prefect.runtime import flow_run

from wearout.flows.errors import DeliveryError, MachineError
from wearout.flows.run.month import Caller, Outcome, Stage, run_site
from wearout.flows.run.workspace import Mode, Request
from wearout.reports.summary import as_markdown, summarise


@dataclass
class _Caller:
    """What a caller in this process adds to the flow's parameters, which must be plain data."""

    mode: Mode = "asked"
    wrap: Callable[[Caller], Caller] = lambda call: call
    outcome: Outcome | None = None


_caller: ContextVar[_Caller | None] = ContextVar("caller", default=None)


def _run_name() -> str:
    parameters = flow_run.get_parameters()
    return f"{Path(parameters['site']).resolve().name} {parameters.get('period') or 'latest'}"


@flow(name="wearout-monthly-report", flow_run_name=_run_name, persist_result=False)
def monthly_report(
    site: Path, period: str | None = None, formats: list[str] | None = None, revise: str | None = None
) -> dict[str, str]:
    """Seals and delivers the month's report, unless nothing has changed.

    Returns `run_id`, `run_dir`, `period` and `status`.
    """
    caller = _caller.get() or _Caller()
    request = Request(site=site, period=period, formats=formats, revise=revise, mode=caller.mode)
    caller.outcome = outcome = run_site(request, caller.wrap(_as_task))
    if period is None:
        with get_client(sync_client=True) as client:
            client.set_flow_run_name(
                UUID(flow_run.get_id()), f"{site.resolve().name} {outcome.subject.window.period}"
            )
    for note in outcome.notes:
        get_run_logger().warning(note)
    for part in summarise(outcome.subject) if outcome.status == "sealed" else ():
        create_markdown_artifact(as_markdown([part]), description=f"Run {outcome.run_id}")
    if outcome.undelivered:
        raise DeliveryError("\n".join(outcome.undelivered))
    return outcome.as_json()


def through_flow(request: Request, wrap: Callable[[Caller], Caller] = _Caller.wrap) -> Outcome:
    """As `run_site`. `wrap` may show the progress of the tasks."""
    caller = _Caller(request.mode, wrap)
    token = _caller.set(caller)
    try:
        with suppress(DeliveryError):  # The outcome tells of it.
            monthly_report(request.site, request.period, request.formats, request.revise)
    finally:
        _caller.reset(token)
    assert caller.outcome is not None
    return caller.outcome


def _as_task(stage: Stage, folder: Path) -> None:
    # No cache: the path is the same for every run, and its content is not.
    as_task = task(
        cache_policy=NO_CACHE,
        persist_result=False,
        retries=2,
        retry_delay_seconds=2,
        retry_condition_fn=_may_pass,
    )
    as_task(stage)(folder)


def _may_pass(task: Any, task_run: Any, state: State[Any]) -> bool:
    """A disk or a database may recover. Bad input will not."""
    return isinstance(state.result(raise_on_failure=False), OSError | MachineError)

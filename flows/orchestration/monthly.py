"""The flow that makes one site's report for one month. Each stage is a task."""

from collections.abc import Callable
from contextvars import ContextVar
from pathlib import Path
from typing import Any

from prefect import State, flow, get_run_logger, task
from prefect.artifacts import create_markdown_artifact
from prefect.cache_policies import NO_CACHE
from prefect.runtime import flow_run

from wearout.flows.errors import MachineError
from wearout.flows.running import Caller, Outcome, Stage, run_site
from wearout.reports.summary import as_markdown, summarise

_watcher: ContextVar[tuple[Callable[[Caller], Caller], Callable[[Outcome], None]] | None] = ContextVar(
    "watcher", default=None
)


def _run_name() -> str:
    parameters = flow_run.get_parameters()
    return f"{Path(parameters['site']).resolve().name} {parameters.get('period') or 'latest'}"


@flow(name="wearout-monthly-report", flow_run_name=_run_name, persist_result=False)
def monthly_report(
    site: Path, period: str | None = None, formats: list[str] | None = None, revise: str | None = None
) -> dict[str, str]:
    """Seals the month's report, unless nothing has changed.

    Returns `run_id`, `run_dir`, `period` and `status`.
    """
    wrap, on_outcome = _watcher.get() or (lambda call: call, lambda outcome: None)
    outcome = run_site(site, period, formats, revise, wrap(_as_task))
    for note in outcome.notes:
        get_run_logger().warning(note)
    create_markdown_artifact(
        as_markdown(summarise(outcome.subject)), description=f"Run {outcome.run_id}: {outcome.status}"
    )
    on_outcome(outcome)
    return outcome.as_json()


def run_watched(
    site: Path,
    period: str | None,
    formats: list[str] | None,
    revise: str | None,
    wrap: Callable[[Caller], Caller],
) -> Outcome:
    """The flow, for a caller in this process that shows its progress.

    A flow's parameters must be plain data.
    """
    outcomes: list[Outcome] = []
    token = _watcher.set((wrap, outcomes.append))
    try:
        monthly_report(site, period, formats, revise)
    finally:
        _watcher.reset(token)
    return outcomes[0]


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

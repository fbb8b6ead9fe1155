"""The flow that a schedule runs. Deployments find it by this module's path, which must not change."""

from pathlib import Path

from prefect import flow, get_run_logger
from prefect.runtime import flow_run

from wearout.flows.orchestration.monthly import through_flow
from wearout.flows.orchestration.terminal import hide_needless_tracebacks
from wearout.flows.run.catch_up import run_tick


def _run_name() -> str:
    return f"{Path(flow_run.get_parameters()['site']).resolve().name} catch-up"


@flow(name="wearout-catch-up", flow_run_name=_run_name, persist_result=False)
def catch_up(site: Path, formats: list[str] | None = None) -> list[dict[str, str]]:
    """Seals every closed month that the site owes, revises the last few, and delivers what is due.

    Returns what `monthly_report` does for each month.
    """
    hide_needless_tracebacks()
    tick = run_tick(site, formats, through_flow)
    for note in tick.notes:
        get_run_logger().warning(note)
    tick.raise_first()
    return [outcome.as_json() for outcome in tick.outcomes]

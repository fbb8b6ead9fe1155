"""The flow that makes one site's report for one month. Each stage is a task."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from urllib.parse import quote
from uuid import UUID

from prefect import flow, get_client, get_run_logger
from prefect.artifacts import create_link_artifact, create_markdown_artifact
from prefect.runtime import flow_run

from wearout.flows.errors import DeliveryError
from wearout.flows.orchestration.names import artifact_key, short_name
from wearout.flows.orchestration.tasks import task_runner
from wearout.flows.orchestration.terminal import hide_needless_tracebacks
from wearout.flows.orchestration.watching import alert_of_crash, alert_of_failure, in_turn, patience
from wearout.flows.run.month import Outcome, StageRunner, run_site
from wearout.flows.run.workspace import Request
from wearout.flows.storage.locations import Location, locate, relative_name
from wearout.reports.wording.summary import as_markdown, summarise

_NAME = "wearout-monthly-report"


def _run_name() -> str:
    parameters = flow_run.get_parameters()
    return f"{short_name(parameters['site'])} {parameters.get('period') or 'latest'}"


@flow(
    name=_NAME,
    flow_run_name=_run_name,
    persist_result=False,
    on_failure=[alert_of_failure],
    on_crashed=[alert_of_crash],
)
def monthly_report(
    site: str | Path, period: str | None = None, formats: list[str] | None = None, revise: str | None = None
) -> dict[str, str]:
    """Seals and delivers the month's report, unless nothing has changed.

    Returns `run_id`, `run_dir`, `period` and `status`.

    Args:
        site: The site's folder, or its s3:// address.
        period: The month, such as 2019-10. Without it, the log's latest complete one.
        formats: Any of html, pdf, xlsx and ics. Without it, all.
        revise: A reason to seal a new revision even if nothing has changed.
    """
    hide_needless_tracebacks()
    request = Request(locate(site), period or None, formats, revise)
    return _publish(request.site, in_turn(lambda: run_site(request, task_runner()), patience()))


def through_flow(
    request: Request,
    wrap: Callable[[StageRunner], StageRunner] = lambda run_stage: run_stage,
    months: list[dict[str, str]] | None = None,
    deadline: float = 0,
) -> Outcome:
    """Do as `run_site` does, in a flow run. `wrap` may show the progress of the tasks.

    `months` are the results of earlier flow runs, by which Prefect draws an edge from the last. This one's is
    added. It waits for the site until `deadline`.
    """
    outcomes = []

    # A flow's parameters must be plain data, so the rest of the request reaches it by closure.
    @flow(name=_NAME, flow_run_name=_run_name, persist_result=False)
    def run(site: str, period: str | None, formats: list[str] | None, revise: str | None) -> dict[str, str]:
        outcomes.append(in_turn(lambda: run_site(request, wrap(task_runner())), deadline))
        return _publish(locate(request.site), outcomes[0])

    months = [] if months is None else months
    start: Callable[..., dict[str, str]] = run  # Prefect's own types leave `wait_for` out.
    with suppress(DeliveryError):  # The outcome lists what was not delivered.
        arguments = (str(request.site), request.period, request.formats, request.revise)
        months.append(start(*arguments, wait_for=months[-1:]))
    return outcomes[0]


def _publish(site: Location, outcome: Outcome) -> dict[str, str]:
    """Show the outcome in Prefect's UI, and fail the flow run if a delivery failed."""
    if not flow_run.get_parameters().get("period"):
        with get_client(sync_client=True) as client:
            name = f"{short_name(site)} {outcome.context.window.period}"
            client.set_flow_run_name(UUID(flow_run.get_id()), name)
    for note in outcome.notes:
        get_run_logger().warning(note)
    if outcome.status == "sealed":
        _add_artifacts(site, outcome)
    if outcome.undelivered:
        raise DeliveryError("\n".join(outcome.undelivered))
    return outcome.as_json()


def _add_artifacts(site: Location, outcome: Outcome) -> None:
    """A key is a month's, so its versions in the UI are the month's revisions."""
    period, about = outcome.context.window.period, f"Run {outcome.run_id}"
    report = next((name for name in outcome.run.documents if name.startswith("report.")), "")
    place, served = outcome.run.location(report), outcome.context.settings.delivery.site_url
    path = relative_name(place, site.resolve())
    link = f"{served.rstrip('/')}/{quote(path)}" if served and path else place.as_uri()
    text = f"The {'report' if report else 'tables'} of {outcome.run_id}"
    create_link_artifact(link, text, artifact_key(site, f"{period}-report"), about)
    summary = f"[{text}](<{link}>)\n\n{as_markdown(summarise(outcome.context))}"
    create_markdown_artifact(summary, artifact_key(site, f"{period}-summary"), about)

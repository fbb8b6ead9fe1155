"""The flows that run several months. Deployments find them by this module's path, which must not change."""

from functools import partial
from pathlib import Path

from prefect import flow, get_run_logger
from prefect.runtime import flow_run

from wearout.flows.delivery.alerts import alert_also, alert_once
from wearout.flows.delivery.killed import watched
from wearout.flows.errors import BusyError, describe
from wearout.flows.orchestration import watching
from wearout.flows.orchestration.monthly import through_flow
from wearout.flows.orchestration.names import short_name
from wearout.flows.orchestration.tasks import deliver_as_task
from wearout.flows.orchestration.terminal import hide_needless_tracebacks
from wearout.flows.run import catch_up as ticks
from wearout.flows.storage.locations import Location, locate


def _tick_name() -> str:
    return f"{short_name(flow_run.get_parameters()['site'])} catch-up"


def _backfill_name() -> str:
    parameters = flow_run.get_parameters()
    return f"{short_name(parameters['site'])} backfill {parameters['first']} to {parameters['last']}"


_tick_flow = partial(flow, name="wearout-catch-up", flow_run_name=_tick_name, persist_result=False)


@_tick_flow(on_crashed=[watching.alert_of_crash])
def catch_up(site: str | Path, formats: list[str] | None = None) -> list[dict[str, str]]:
    """Seals every closed month that the site owes, revises the last few, and delivers what is due.

    Returns what `monthly_report` does for each month.

    Args:
        site: The site's folder, or its s3:// address.
        formats: Any of html, pdf, xlsx and ics. Without it, all.
    """
    hide_needless_tracebacks()
    return _conclude(_tick(locate(site), formats))


def tick_through_flow(site: Location, formats: list[str] | None) -> ticks.Tick:
    """Do as `run_tick` does, in a flow run."""
    done = []

    @_tick_flow()
    def run(site: str, formats: list[str] | None) -> list[dict[str, str]]:
        done.append(_tick(locate(site), formats))
        return _conclude(done[0])

    state = run(str(site), formats, return_state=True)
    if not done:  # Otherwise the tick lists its problems.
        state.result()
    return done[0]


def _tick(site: Location, formats: list[str] | None) -> ticks.Tick:
    memories, deadline = [watching.VariableMemory(site)], watching.patience()
    months: list[dict[str, str]] = []
    run_tick = partial(
        ticks.run_tick,
        site,
        formats,
        partial(through_flow, months=months, deadline=deadline),
        deliver=partial(deliver_as_task, months),
        alert=partial(alert_once, memories=memories),
    )
    if not watching.is_deployed():
        with watched(site, memories) as notes:
            tick = run_tick()
        tick.notes += notes
        return tick
    watching.alert_of_unseen_crashes()
    try:
        return watching.in_turn(run_tick, deadline)
    except BusyError as error:
        alert_also(site, "busy", describe(error), memories)
        raise


def _conclude(tick: ticks.Tick) -> list[dict[str, str]]:
    logger = get_run_logger()
    for line in [f"{each.run_id} {each.status}" for each in tick.outcomes] or ["No month was sealed."]:
        logger.info(line)
    for note in tick.notes:
        logger.warning(note)
    for problem in list(tick.problems.values())[1:]:
        logger.error(describe(problem))
    tick.raise_first()
    return [outcome.as_json() for outcome in tick.outcomes]


@flow(
    name="wearout-backfill",
    flow_run_name=_backfill_name,
    persist_result=False,
    on_failure=[watching.alert_of_failure],
    on_crashed=[watching.alert_of_crash],
)
def backfill(
    site: str | Path, first: str, last: str, formats: list[str] | None = None
) -> list[dict[str, str]]:
    """Seals a range of months, oldest first, from one reading of the logs. Nothing is delivered.

    Returns what `monthly_report` does for each month.

    Args:
        site: The site's folder, or its s3:// address.
        first: The first month, such as 2019-01.
        last: The last month, such as 2019-10.
        formats: Any of html, pdf, xlsx and ics. Without it, all.
    """
    hide_needless_tracebacks()
    route = partial(through_flow, months=[], deadline=watching.patience())
    return [outcome.as_json() for outcome in ticks.backfill(locate(site), first, last, formats, route)]

"""Runs stages and delivery as Prefect tasks, with their edges, and logs what each read and found."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from prefect import State, get_run_logger, task
from prefect.cache_policies import NO_CACHE

from wearout.flows.archive.store import Archive
from wearout.flows.delivery.reports import deliver_due
from wearout.flows.errors import DeliveryError, MachineError
from wearout.flows.run.month import StageRunner
from wearout.flows.run.stages import Stage
from wearout.flows.run.workspace import Workspace
from wearout.transforms.core.text import printable
from wearout.transforms.pipeline import WRITERS
from wearout.transforms.settings.operation import Delivery
from wearout.transforms.tables.catalogue import TABLES

_FILES_LISTED = 20

_task = partial(task, cache_policy=NO_CACHE, persist_result=False)


def task_runner() -> StageRunner:
    """Run each stage as a task, with an edge from each of its upstream stages that has run."""
    states: dict[str, State[None]] = {}

    def run_stage(stage: Stage, work: Workspace) -> None:
        @_task(name=stage.name, retries=2, retry_delay_seconds=2, retry_condition_fn=_is_transient)
        def run() -> None:
            stage.run(work)
            for line in _findings(stage.name, work):
                get_run_logger().info("%s", printable(line))
            if stage.name == "delivery" and work.undelivered:
                raise DeliveryError("\n".join(work.undelivered))

        if not stage.upstream:  # A worker that has lost a race begins again.
            states.clear()
        upstream: list[Any] = [states[name] for name in stage.upstream if name in states]
        states[stage.name] = run(wait_for=upstream, return_state=True)
        if not work.undelivered:  # The outcome lists those.
            states[stage.name].result()  # Raises what the stage raised.

    return run_stage


def deliver_as_task(months: list[dict[str, str]], archive: Archive, delivery: Delivery) -> list[str]:
    """A tick's delivery, with an edge from each of the flow runs that returned `months`."""
    failures: list[str] = []

    @_task(name="delivery")
    def run() -> None:
        failures.extend(deliver_due(archive, delivery))
        if failures:
            raise DeliveryError("\n".join(failures))
        get_run_logger().info("No report is owed by %s any more.", " or ".join(delivery.channels))

    if delivery.channels:
        upstream: list[Any] = list(months)
        state = run(wait_for=upstream, return_state=True)
        if not failures:
            state.result()
    return failures


def _is_transient(task: Any, task_run: Any, state: State[Any]) -> bool:
    """A disk or a database may recover. Bad input will not."""
    return isinstance(state.result(raise_on_failure=False), OSError | MachineError)


def _findings(stage: str, work: Workspace) -> Iterator[str]:
    if stage == "sources":
        files = work.inputs.files
        for file in files[:_FILES_LISTED]:
            yield f"Read {file.name} ({file.role}): {len(file.content):,} bytes, SHA-256 {file.sha256[:12]}."
        if len(files) > _FILES_LISTED:
            yield f"And {len(files) - _FILES_LISTED:,} more files."
        return
    decision = work.decision
    if stage == "ingest":
        if decision.cause is None:
            events = sum(decision.events_by_month.values())
            yield f"{events:,} events. Nothing has changed, so {decision.run_id} stands."
            return
        verdicts = work.tables["ledger"]["status"].value_counts()
        yield f"{verdicts.sum():,} rows: {', '.join(f'{n:,} {status}' for status, n in verdicts.items())}."
        yield f"Making {decision.run_id} ({decision.cause})."
    elif stage == "history":
        yield from _month(work)
    elif stage == "reports":
        yield f"Made the report as {', '.join(decision.formats) or 'tables only'}."
    elif stage == "archive":
        run = work.archive.find(decision.run_id)
        yield f"{decision.run_id} is sealed in {run.location()}, with manifest {run.link.manifest_sha256}."
    elif stage == "delivery" and not work.undelivered:
        yield f"{decision.run_id} is not owed by {' or '.join(decision.deliver_to)} any more."
    written = [name for name, writer in WRITERS.items() if writer == stage and len(work.tables.get(name, ()))]
    if shown := [name for name in written if TABLES[name].is_public] or written:
        yield f"Rows written: {', '.join(f'{name} {len(work.tables[name]):,}' for name in shown)}."


def _month(work: Workspace) -> Iterator[str]:
    site, period = work.tables["site_kpis"], work.decision.window.period
    for month in site[(site["window"] == "month") & (site["period"] == period)].itertuples():
        hours = f", {month.unplanned_hours:,.1f} h lost" if month.unplanned_hours >= 0 else ""
        yield f"{period}: {month.failures:,.0f} failures{hours}."
    if reasons := sorted(set(work.tables["findings"]["reason"])):
        yield f"Doubts about the data: {', '.join(reasons)}."

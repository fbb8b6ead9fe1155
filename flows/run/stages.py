"""The stages of a run. Each loads from the workspace, calls a transform or a report, and saves."""

from pathlib import Path

from wearout.flows.archive.database import refresh_database
from wearout.flows.archive.index import refresh_index
from wearout.flows.archive.lost_rows import check_lost_rows
from wearout.flows.delivery import reports
from wearout.flows.run.batch import once
from wearout.flows.run.revision import decide
from wearout.flows.run.seal import manifest_of
from wearout.flows.run.workspace import Workspace
from wearout.flows.sources import collect as sources
from wearout.reports.documents import render_report
from wearout.transforms import pipeline
from wearout.transforms.ingest import normalise as ingest


def collect(folder: Path) -> None:
    work = Workspace(folder)
    request = work.state.request
    inputs = once("inputs", lambda: sources.collect(request.site, request.period))
    work.keep(inputs, sources.unread_logs(request.site, inputs))


def normalise(folder: Path) -> None:
    work = Workspace(folder)
    inputs = work.inputs()
    readings = once("readings", lambda: ingest.read_logs(inputs))
    normalised = ingest.normalise(inputs, readings)
    check_lost_rows(work.archive, inputs, normalised)
    decided = decide(work.state.request, work.archive, inputs, readings, normalised)
    if decided.cause:
        work.tables.write(normalised.tables, inputs.timezone)
    work.record(normalised.notes, decided=decided)


def measure(folder: Path) -> None:
    _compute(folder, pipeline.measure)


def model(folder: Path) -> None:
    _compute(folder, pipeline.model)


def plan(folder: Path) -> None:
    _compute(folder, pipeline.plan)


def render(folder: Path) -> None:
    work = Workspace(folder)
    documents, warnings = render_report(work.subject(), work.decided.formats)
    for name, content in documents.items():
        (work.run / name).write_bytes(content)
    work.record(warnings)


def seal(folder: Path) -> None:
    """A run that is unchanged, or a retry after the rename, only updates `HEAD` and what is derived."""
    work = Workspace(folder)
    archive = work.archive
    archive.advance_head()
    if work.run.exists():
        archive.add(work.run, work.raw, manifest_of(work))
    refresh_database(archive)
    refresh_index(archive)


def deliver(folder: Path) -> None:
    work = Workspace(folder)
    failures = reports.deliver(
        work.archive,
        work.archive.find(work.decided.run_id),
        work.inputs().settings.delivery,
        work.decided.deliver_to,
    )
    work.record([], undelivered=failures)


def _compute(folder: Path, step: pipeline.Step) -> None:
    work = Workspace(folder)
    window = work.decided.window
    work.tables.write(step(work.tables, window, work.inputs()), window.timezone)


READING = (collect, normalise)
COMPUTING = (measure, model, plan, render)

"""The stages of a run. Each loads from the workspace, calls a transform or a report, and saves."""

from pathlib import Path

from wearout.flows.archive.database import refresh_database
from wearout.flows.archive.lost_rows import check_lost_rows
from wearout.flows.revision import decide
from wearout.flows.sealing import manifest_of
from wearout.flows.sources import collect as sources
from wearout.flows.workspace import Workspace
from wearout.reports.documents import render_report
from wearout.reports.subject import Subject
from wearout.transforms import pipeline
from wearout.transforms.ingest import normalise as ingest


def collect(folder: Path) -> None:
    work = Workspace(folder)
    request = work.state.request
    inputs = sources.collect(request.site, request.period)
    work.keep(inputs, sources.unread_logs(request.site, inputs))


def normalise(folder: Path) -> None:
    work = Workspace(folder)
    inputs = work.inputs()
    readings = ingest.read_logs(inputs)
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
    inputs, decided = work.inputs(), work.decided
    subject = Subject(inputs.site_name, inputs.settings, decided.window, work.tables, decided.revision)
    documents, warnings = render_report(subject, decided.formats)
    for name, content in documents.items():
        (work.run / name).write_bytes(content)
    work.record(warnings)


def seal(folder: Path) -> None:
    """A run that is unchanged, or a retry after the rename, only updates `HEAD` and the database."""
    work = Workspace(folder)
    archive = work.archive
    archive.advance_head()
    if work.run.exists():
        archive.add(work.run, work.raw, manifest_of(work))
    refresh_database(archive)


def _compute(folder: Path, step: pipeline.Step) -> None:
    work = Workspace(folder)
    window = work.decided.window
    work.tables.write(step(work.tables, window, work.inputs()), window.timezone)


READING = (collect, normalise)
COMPUTING = (measure, model, plan, render)

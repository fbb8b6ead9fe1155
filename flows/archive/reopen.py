"""Rebuilds a sealed run's inputs, and the context of its report."""

from wearout.flows.archive.store import Archive, Run
from wearout.flows.archive.tables import SealedTables
from wearout.reports.context import EarlierRevision, ReportContext
from wearout.transforms.ingest.window import Window
from wearout.transforms.pipeline import compute_all
from wearout.transforms.settings.inputs import InputFile, Inputs
from wearout.transforms.settings.site import parse_settings
from wearout.transforms.tables.schema import Tables


def inputs_of(archive: Archive, run: Run) -> Inputs:
    """Each file is checked against its hash."""
    manifest = run.manifest
    files = tuple(
        InputFile(each.role, each.name, archive.original(each), each.source) for each in manifest.inputs
    )
    settings = parse_settings(next(file.content for file in files if file.role == "settings"))
    previous = archive.linked(manifest.previous).as_previous() if manifest.previous else None
    return Inputs(settings, manifest.site, files, manifest.today, manifest.period, previous)


def window_of(run: Run) -> Window:
    manifest = run.manifest
    start, cutoff = int(manifest.observed_from.timestamp()), int(manifest.cutoff.timestamp())
    return Window(manifest.period, manifest.settings["site"]["timezone"], start, cutoff, manifest.provisional)


def earlier_revision(archive: Archive, inputs: Inputs, reason: str | None) -> EarlierRevision | None:
    """The revision that a run on these inputs replaces, if there is one."""
    if not (run := archive.latest().get(inputs.period or "")):
        return None
    logs = {file.name for file in inputs.logs}
    logs |= {file.name for file in run.manifest.inputs if file.role == "log"}
    changed = [name for name in run.changed_inputs(inputs.files) if name not in logs]
    revisions = [each for each in archive.runs() if each.manifest.period == run.manifest.period]
    schedules = [SealedTables(each)["schedule"] for each in revisions if "plan.ics" in each.documents]
    return EarlierRevision(SealedTables(run), window_of(run).cutoff, changed, reason, schedules)


def report_context_of(archive: Archive, run: Run, tables: Tables | None = None) -> ReportContext:
    """For a summary of a sealed run. One that lacks a table of this release is computed again."""
    manifest, sealed = run.manifest, SealedTables(run)
    written = archive.original(next(each for each in manifest.inputs if each.role == "settings"))
    if tables is None:
        tables = sealed if sealed.is_current else compute_all(inputs_of(archive, run))
    return ReportContext(manifest.site, parse_settings(written), window_of(run), tables, manifest.revision)

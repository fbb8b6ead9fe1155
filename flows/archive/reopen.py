"""Rebuilds a sealed run's inputs, and the context of its report."""

import json
from dataclasses import replace

import pandas as pd

from wearout.flows.archive.store import Archive, Run
from wearout.flows.archive.tables import SealedTables
from wearout.flows.build import current_build
from wearout.reports.context import EarlierRevision, ReportContext
from wearout.reports.writers.safe_csv import to_csv
from wearout.transforms.ingest.window import Window
from wearout.transforms.pipeline import compute_all
from wearout.transforms.settings.inputs import InputFile, Inputs
from wearout.transforms.settings.site import Settings, parse_settings
from wearout.transforms.tables.ingest import INGEST_TABLES
from wearout.transforms.tables.schema import Column, Tables


def inputs_of(archive: Archive, run: Run) -> Inputs:
    """Each file is checked against its hash."""
    manifest = run.manifest
    files = tuple(
        InputFile(each.role, each.name, content, each.source)
        for each, content in zip(manifest.inputs, archive.contents(manifest.inputs), strict=True)
    )
    settings = parse_settings(next(file.content for file in files if file.role == "settings"))
    previous = archive.pinned(manifest.previous) if manifest.previous else None
    return Inputs(
        settings, manifest.site, files, manifest.today, manifest.period, previous, has_read_before=True
    )


def window_of(run: Run) -> Window:
    """With the rules of counting that the run's release had."""
    manifest = run.manifest
    start, cutoff = int(manifest.observed_from.timestamp()), int(manifest.cutoff.timestamp())
    window = Window(
        manifest.period, manifest.settings["site"]["timezone"], start, cutoff, manifest.provisional
    )
    is_first_release = manifest.format_version == 1 and "event_groups" not in run.table_names
    return replace(window, joins_cut_stops=False) if is_first_release else window


def reading_of(run: Run) -> dict[str, pd.DataFrame]:
    """Ingest's tables as they were sealed. A table or a column that this release has added is blank."""
    sealed, timezone, tables = SealedTables(run), window_of(run).timezone, {}
    for table in INGEST_TABLES:
        if table.name not in sealed or any(column.name not in sealed[table.name] for column in table.key):
            tables[table.name] = table.as_stored(table.empty(timezone), timezone)
            continue
        frame = sealed[table.name]
        blanks = {column.name: _blank(column) for column in table.values if column.name not in frame}
        tables[table.name] = table.as_stored(frame.assign(**blanks), timezone)
    return tables


def _blank(column: Column) -> str | bool | None:
    """A column's meaning says whether its blank is an empty text."""
    return False if column.type == "boolean" else "" if '`""`' in column.meaning else None


def earlier_revision(archive: Archive, inputs: Inputs, reason: str | None) -> EarlierRevision | None:
    """The revision that a run on these inputs replaces, if there is one."""
    if not (run := archive.latest().get(inputs.period or "")):
        return None
    logs = {file.name for file in inputs.logs}
    logs |= {file.name for file in run.manifest.inputs if file.role == "log"}
    changed = [name for name in run.changed_inputs(inputs.files) if name not in logs]
    revisions = [each for each in archive.runs() if each.manifest.period == run.manifest.period]
    schedules = [SealedTables(each)["schedule"] for each in revisions if "plan.ics" in each.documents]
    return EarlierRevision(
        SealedTables(run),
        window_of(run).cutoff,
        changed,
        reason,
        run.manifest.revision,
        schedules,
        is_other_build=run.manifest.build != current_build(),
    )


def as_earlier(earlier: Run, run: Run) -> EarlierRevision:
    """One sealed revision, as a later one sees it."""
    logs = {file.name for each in (earlier, run) for file in each.manifest.inputs if file.role == "log"}
    changed = [name for name in earlier.changed_inputs(run.manifest.inputs) if name not in logs]
    cutoff, reason = window_of(earlier).cutoff, run.manifest.revise_reason
    is_other_build = earlier.manifest.build != run.manifest.build
    return EarlierRevision(
        SealedTables(earlier),
        cutoff,
        changed,
        reason,
        earlier.manifest.revision,
        is_other_build=is_other_build,
    )


def plan_csv(run: Run) -> bytes:
    """The sealed schedule as a spreadsheet opens it. It is delivered with a run that has no workbook."""
    return to_csv(SealedTables(run)["schedule"]).encode("utf-8-sig")


def settings_of(archive: Archive, run: Run) -> Settings:
    if not archive.has_inputs():
        # The manifest has them too, but for a database's address. How logs are read no longer matters.
        return Settings.model_validate_json(json.dumps(run.manifest.settings | {"sources": [{"path": "*"}]}))
    return parse_settings(
        archive.original(next(each for each in run.manifest.inputs if each.role == "settings"))
    )


def report_context_of(archive: Archive, run: Run, tables: Tables | None = None) -> ReportContext:
    """For a summary of a sealed run. One that lacks a table of this release is computed again."""
    manifest, sealed = run.manifest, SealedTables(run)
    if tables is None:
        tables = sealed if sealed.is_current else compute_all(inputs_of(archive, run))
    return ReportContext(manifest.site, settings_of(archive, run), window_of(run), tables, manifest.revision)

"""The stages of a run. Each is named for the package that does its work."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

from wearout.flows.archive.database import refresh_database
from wearout.flows.archive.index import refresh_index
from wearout.flows.archive.reopen import earlier_revision
from wearout.flows.commands import settle_command
from wearout.flows.delivery.reports import deliver, is_news
from wearout.flows.run.feed_notes import copied_logs, unreported_months
from wearout.flows.run.holds import incomplete
from wearout.flows.run.late_rows import late_rows
from wearout.flows.run.lost_rows import check_lost_rows
from wearout.flows.run.manifest import manifest_of
from wearout.flows.run.revision import decide
from wearout.flows.run.workspace import LogCache, Workspace
from wearout.flows.sources.collect import collect
from wearout.flows.sources.stray_logs import stray_notes
from wearout.reports.context import ReportContext
from wearout.reports.tables import TABLES_READ
from wearout.reports.writers.documents import render_report
from wearout.transforms.ingest.normalise import normalise, read_logs
from wearout.transforms.pipeline import STEPS, WRITERS, Step, as_stored


@dataclass(frozen=True)
class Stage:
    name: str
    run: Callable[[Workspace], None]
    upstream: Sequence[str] = ()
    """The stages whose results it uses."""


def _collect(work: Workspace) -> None:
    """Read each file once, so that one which changes during the run changes nothing."""
    request, cache = work.request, work.request.cache or LogCache()
    cache.forget_unless(last.link if (last := work.archive.last()) else None)
    cache.inputs = cache.inputs or collect(
        request.site, request.period, is_unattended=request.mode == "scheduled"
    )
    work.inputs = replace(cache.inputs, period=request.period)
    work.changes_of_feed += stray_notes(request.site, work.inputs)


def _ingest(work: Workspace) -> None:
    inputs, cache = work.inputs, work.request.cache or LogCache()
    cache.readings = cache.readings or read_logs(inputs)
    normalised = normalise(inputs, cache.readings)
    normalised = replace(normalised, tables=as_stored(normalised.tables, inputs.timezone))
    check_lost_rows(work.archive, inputs, normalised)
    work.decision = decide(work.request, work.archive, inputs, cache.readings, normalised)
    previous = work.archive.previous(normalised.window.period)
    if work.decision.cause:
        work.save(normalised.tables)
    work.inputs = replace(inputs, period=normalised.window.period, previous=previous)
    work.notes += normalised.notes
    if work.decision.window != normalised.window:
        held = incomplete(work.archive, normalised, work.decision.window)
        work.notes.append(f"{held.cause} It is sealed as provisional, and not delivered. {held.remedy}")
    work.changes_of_feed += [
        f"{each.doubt.text} {settle_command(work.archive.site)} takes the answer."
        for each in normalised.questions
        if each.doubt.name in ("layout", "overlap", "missing_rows")
    ]
    if work.request.mode == "asked" and work.request.period is None:
        work.notes += copied_logs(inputs) + unreported_months(work.archive, inputs, normalised)
    if work.request.mode != "backfill":
        work.late = late_rows(work.archive, work.inputs, normalised.tables["events"], cache.sealed_rows)


def _compute(step: Step, work: Workspace) -> None:
    work.save(step.run(work.tables, work.decision.counted_window, work.inputs))


def _render(work: Workspace) -> None:
    inputs, decision = work.inputs, work.decision
    context = ReportContext(
        inputs.site_name,
        inputs.settings,
        decision.window,
        work.tables,
        decision.revision,
        earlier_revision(work.archive, inputs, work.request.revise),
        inputs.file("logo"),
    )
    documents, warnings = render_report(context, decision.formats)
    work.draft.write_documents(documents)
    work.notes += warnings


def _seal(work: Workspace) -> None:
    """An unchanged run, or a retry after the run has appeared, only updates `HEAD` and the derived files."""
    work.archive.advance_head()
    if work.draft.exists():
        work.draft.seal(manifest_of(work), work.inputs.files)
        if work.request.cache:
            work.request.cache.last = work.archive.find(work.decision.run_id).link
    while True:
        work.notes += refresh_database(work.archive)
        refresh_index(work.archive)
        if not work.archive.look_again():  # Else these may have replaced a later worker's.
            break


def _deliver(work: Workspace) -> None:
    run = work.archive.find(work.decision.run_id)
    if "mail" in work.decision.deliver_to and work.decision.cause and not is_news(work.archive, run):
        work.notes.append(
            "This revision is not mailed, since its readers would notice no change. --revise mails one."
        )
    with work.archive.locked():
        work.undelivered = deliver(work.archive, run, work.inputs.settings.delivery, work.decision.deliver_to)


READING = (Stage("sources", _collect), Stage("ingest", _ingest, ["sources"]))
COMPUTING = (
    *(Stage(step.name, partial(_compute, step), step.upstream) for step in STEPS),
    Stage("reports", _render, list(dict.fromkeys(WRITERS[name] for name in TABLES_READ))),
)
"""Skipped where the last revision stands."""
SEALING = Stage("archive", _seal, ["ingest", "reports"])
DELIVERING = Stage("delivery", _deliver, ["archive"])

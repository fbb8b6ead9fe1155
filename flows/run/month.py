"""Runs one month of one site. In process and through Prefect, only the `StageRunner` differs."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal

from wearout.flows.archive.reopen import report_context_of
from wearout.flows.archive.store import Archive, Run
from wearout.flows.commands import naming_site
from wearout.flows.errors import LostRaceError, MachineError
from wearout.flows.run import stages
from wearout.flows.run.late_rows import LateRows, late_note
from wearout.flows.run.stages import Stage
from wearout.flows.run.workspace import Request, Workspace
from wearout.flows.sources.collect import check_site
from wearout.reports.context import ReportContext
from wearout.reports.writers.documents import FORMATS, available_formats
from wearout.transforms.core.errors import InputError, choices
from wearout.transforms.ingest.window import check_period

StageRunner = Callable[[Stage, Workspace], None]

_RACES = 5


@dataclass(frozen=True)
class Outcome:
    run: Run
    status: Literal["sealed", "unchanged"]
    context: ReportContext
    notes: list[str]
    undelivered: list[str]
    """Why, for each delivery that failed."""
    changes_of_feed: list[str]
    """What those who run the site should hear of, though it stops nothing. `notes` has these too."""
    late: list[LateRows]

    @property
    def run_id(self) -> str:
        return self.run.link.run_id

    def as_json(self) -> dict[str, str]:
        return {
            "run_id": self.run_id,
            "run_dir": str(self.run.location()),
            "period": self.context.window.period,
            "status": self.status,
        }


Route = Callable[[Request], Outcome]


def check_request(request: Request) -> None:
    if request.period is not None:
        check_period(request.period)
    if request.revise is not None and not request.revise.strip():
        raise InputError("--revise", "the reason is empty.", "Say why the month is issued again.")
    for name in request.formats or ():
        if name not in FORMATS:
            raise InputError("--formats", f'there is no format "{name}".', choices(name, [*FORMATS, "none"]))


def formats_for(request: Request) -> tuple[list[str], list[str]]:
    """Check the request. Return the formats that can be made, and why the others cannot."""
    check_site(request.site)
    check_request(request)
    available, warnings = available_formats(request.formats)
    if request.formats and not available:
        raise MachineError("\n".join(warnings))
    return available, warnings


def run_directly(stage: Stage, work: Workspace) -> None:
    stage.run(work)


def run_site(request: Request, run_stage: StageRunner = run_directly) -> Outcome:
    """In a bucket, a worker that loses the race to seal begins again from what the winner has left."""
    for _ in range(_RACES - 1):
        with suppress(LostRaceError):
            return _attempt(request, run_stage)
    return _attempt(request, run_stage)


def _attempt(request: Request, run_stage: StageRunner) -> Outcome:
    available, warnings = formats_for(request)
    archive = Archive(request.site.resolve())
    work = Workspace(replace(request, site=archive.site, formats=available), archive)
    with naming_site(request.site, request.period), archive.sealing():
        for stage in stages.READING:
            run_stage(stage, work)
        decision = work.decision
        is_new = decision.cause is not None
        if is_new:
            for stage in stages.COMPUTING:
                run_stage(stage, work)
        run_stage(stages.SEALING, work)
        if decision.deliver_to and request.mode == "asked":
            run_stage(stages.DELIVERING, work)
        run = archive.find(decision.run_id)
        # A tick or a backfill keeps many outcomes, so theirs hold no table until it is asked for.
        tables = work.tables if is_new and request.mode == "asked" else None
        # A tick may revise those months itself, so it tells of the rest at its end.
        late = [late_note(request.site, work.late)] if work.late and request.mode == "asked" else []
        return Outcome(
            run,
            "sealed" if is_new else "unchanged",
            report_context_of(archive, run, tables),
            list(dict.fromkeys(warnings + work.changes_of_feed + work.notes + late)),
            work.undelivered,
            work.changes_of_feed,
            work.late,
        )

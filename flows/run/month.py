"""One run of one site. The in-process route and the Prefect flow differ only in how they call a stage."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from wearout.flows.archive.reopening import subject_of
from wearout.flows.archive.store import Archive
from wearout.flows.errors import MachineError
from wearout.flows.run import stages
from wearout.flows.run.workspace import Request, Workspace
from wearout.flows.sources.collect import check_site
from wearout.reports.documents import FORMATS, available_formats
from wearout.reports.subject import Subject
from wearout.transforms.core.errors import InputError, choices
from wearout.transforms.ingest.window import check_period

Stage = Callable[[Path], None]
Caller = Callable[[Stage, Path], None]


@dataclass(frozen=True)
class Outcome:
    run_id: str
    run_dir: Path
    status: Literal["sealed", "unchanged"]
    subject: Subject
    notes: list[str]
    undelivered: list[str]
    """Why, for each delivery that failed."""

    def as_json(self) -> dict[str, str]:
        return {
            "run_id": self.run_id,
            "run_dir": str(self.run_dir),
            "period": self.subject.window.period,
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


def directly(stage: Stage, folder: Path) -> None:
    stage(folder)


def run_site(request: Request, call: Caller = directly) -> Outcome:
    check_site(request.site)
    check_request(request)
    available, warnings = available_formats(request.formats)
    if request.formats and not available:
        raise MachineError("\n".join(warnings))
    archive = Archive(request.site.resolve())
    request = request.model_copy(update={"site": archive.site, "formats": available})
    with archive.locked() as folder, Workspace(folder).begun(request) as work:
        for stage in stages.READING:
            call(stage, folder)
        decided = work.decided
        for stage in (*(stages.COMPUTING if decided.cause else ()), stages.seal):
            call(stage, folder)
        if decided.deliver_to and request.mode == "asked":
            call(stages.deliver, folder)
        run, state = archive.find(decided.run_id), work.state
        status: Literal["sealed", "unchanged"] = "sealed" if decided.cause else "unchanged"
        # A tick or a backfill keeps many outcomes, so theirs hold no table until it is asked for.
        is_at_hand = decided.cause and request.mode == "asked"
        return Outcome(
            decided.run_id,
            run.folder,
            status,
            subject_of(archive, run, work.tables if is_at_hand else None),
            warnings + state.notes,
            state.undelivered,
        )

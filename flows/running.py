"""One run of one site. The in-process route and the Prefect flow differ only in how they call a stage."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from wearout.flows import stages
from wearout.flows.archive.store import Archive
from wearout.flows.archive.tables import SealedTables
from wearout.flows.audit.replaying import recompute
from wearout.flows.errors import MachineError
from wearout.flows.sources.collect import check_site
from wearout.flows.workspace import Request, Workspace
from wearout.reports.documents import FORMATS, available_formats
from wearout.reports.subject import Subject
from wearout.transforms.errors import InputError, choices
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

    def as_json(self) -> dict[str, str]:
        return {
            "run_id": self.run_id,
            "run_dir": str(self.run_dir),
            "period": self.subject.window.period,
            "status": self.status,
        }


def check_request(period: str | None, formats: list[str] | None, revise: str | None) -> None:
    if period is not None:
        check_period(period)
    if revise is not None and not revise.strip():
        raise InputError("--revise", "the reason is empty.", "Say why the month is issued again.")
    for name in formats or ():
        if name not in FORMATS:
            raise InputError("--formats", f'there is no format "{name}".', choices(name, [*FORMATS, "none"]))


def run_site(
    site: Path, period: str | None, formats: list[str] | None, revise: str | None, call: Caller
) -> Outcome:
    """`formats` of None means every format that this machine can make."""
    check_site(site)
    check_request(period, formats, revise)
    available, warnings = available_formats(formats)
    if formats and not available:
        raise MachineError("\n".join(warnings))
    archive = Archive(site.resolve())
    with archive.locked() as folder:
        work = Workspace(folder)
        work.begin(Request(site=archive.site, period=period, formats=available, revise=revise))
        for stage in stages.READING:
            call(stage, folder)
        decided, inputs = work.decided, work.inputs()
        for stage in (*(stages.COMPUTING if decided.cause else ()), stages.seal):
            call(stage, folder)
        run = archive.find(decided.run_id)
        run_dir, sealed = run.folder, SealedTables(run)
        # An unchanged run may be an older release's, without all that the summary reads.
        tables = sealed if decided.cause or sealed.is_current else recompute(inputs)
        subject = Subject(inputs.site_name, inputs.settings, decided.window, tables, decided.revision)
        return Outcome(
            decided.run_id,
            run_dir,
            "sealed" if decided.cause else "unchanged",
            subject,
            warnings + work.state.notes,
        )
